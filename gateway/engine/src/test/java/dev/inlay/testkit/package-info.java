/**
 * Runs a plugin with no engine and no sockets, for the plugin modules' own tests. In every JSON text here, single
 * quotes stand for double ones.
 */
package dev.inlay.testkit;
