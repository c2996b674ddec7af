package dev.inlay.model;

import dev.inlay.json.JsonPath;
import java.util.Map;

/** A relationship that leads from the rows of one resource to the rows of another. */
public sealed interface Relation {
    /** What callers call it. */
    String name();

    /** The resource that it leads to. */
    Resource target();

    /** Whether a row has a list of related rows, not one. */
    boolean many();

    /** Whether following it calls a service that may act with more rights than the caller has. */
    default boolean privileged() {
        return target().service().privileged();
    }

    /**
     * From the row that holds a key to what it points at.
     *
     * @param toView whether the target only took the reference over, as a view
     */
    record Forward(String name, Resource target, Reference reference, Lookup lookup, boolean toView)
            implements Relation {
        @Override
        public boolean many() {
            return reference.many();
        }
    }

    /**
     * From a row to those that point at it.
     *
     * @param toView whether the target only took the reference over, as a view
     */
    record Backward(String name, Resource target, Reference reference, Lookup lookup, boolean toView)
            implements Relation {
        @Override
        public boolean many() {
            return !reference.unique();
        }
    }

    /** A many-to-many relationship: backward to the rows of a junction resource, then forward from them. */
    record Junction(Backward in, Forward out) implements Relation {
        @Override
        public String name() {
            return target().name();
        }

        @Override
        public Resource target() {
            return out.target();
        }

        @Override
        public boolean many() {
            return true;
        }

        @Override
        public boolean privileged() {
            return in.privileged() || out.privileged();
        }
    }

    /**
     * A URL computed from the row.
     *
     * @param variables the path in the row for each of the template's variables
     */
    record Link(String name, Resource target, Lookup lookup, Map<String, JsonPath> variables) implements Relation {
        @Override
        public boolean many() {
            return !lookup.one();
        }
    }
}
