/**
 * The contents of {@code routes.yaml}, as typed and immutable values that plugins can read. The records keep their
 * components and constructors in every release; further settings go into {@link dev.inlay.model.Extensions}.
 */
package dev.inlay.model;
