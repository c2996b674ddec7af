/**
 * A JSON reader and writer that work on the original bytes, which are validated once, read in place and copied
 * unchanged.
 */
package dev.inlay.json;
