/**
 * The plugin API. Most plugins implement {@link dev.inlay.spi.Dialect}; one that controls its own calls implements
 * {@link dev.inlay.spi.Plugin}. The interfaces that the engine implements may gain methods in any release.
 */
package dev.inlay.spi;
