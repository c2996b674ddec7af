/** The entry point for using Inlay as a library. Start with {@link dev.inlay.Inlay}. */
package dev.inlay;
