package dev.inlay.model;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable set of further settings, keyed by their class. A feature puts a small record of its own here, so that
 * the records of this package never need another component.
 *
 * <p>Cache fingerprints are made from the text of these records. A value must therefore be immutable, and its {@code
 * toString} must show everything that affects a lookup, in the same way on every JVM.
 */
public final class Extensions {
    /** The empty set. */
    public static final Extensions NONE = new Extensions(List.of());

    /** Sorted by class name, so that neither equality nor the text depends on the order of insertion. */
    private final List<Object> values;

    private Extensions(List<Object> values) {
        this.values = values;
    }

    /** Returns a copy with this value, which replaces any value of the same class or of the same sealed interface. */
    public Extensions with(Object value) {
        Stream<Object> kept = values.stream().filter(old -> !isReplacedBy(old, value.getClass()));
        return new Extensions(Stream.concat(kept, Stream.of(value))
                .sorted(Comparator.comparing(each -> each.getClass().getName()))
                .toList());
    }

    /** Returns a copy that has no value of this class or sealed interface. */
    public Extensions without(Class<?> type) {
        return new Extensions(
                values.stream().filter(value -> !type.isInstance(value)).toList());
    }

    /** Returns the value of this class or sealed interface, or null if there is none. */
    public <T> @Nullable T get(Class<T> type) {
        for (int i = 0; i < values.size(); i++) {
            if (type.isInstance(values.get(i))) {
                return type.cast(values.get(i));
            }
        }
        return null;
    }

    /** Returns the value of this class or sealed interface, or the fallback if there is none. */
    public <T> T get(Class<T> type, T fallback) {
        return requireNonNullElse(get(type), fallback);
    }

    private static boolean isReplacedBy(Object old, Class<?> type) {
        return old.getClass() == type
                || (type.isSealed() && type.isInstance(old))
                || Arrays.stream(type.getInterfaces()).anyMatch(parent -> isReplacedBy(old, parent));
    }

    /**
     * The end of a record's text. It leaves an empty set out, so that a file without further settings has the same
     * cache fingerprints in every release, and old and new replicas share their entries.
     */
    String asLastComponent() {
        return values.isEmpty() ? "]" : ", extensions=" + this + "]";
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Extensions extensions && values.equals(extensions.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }

    @Override
    public String toString() {
        return values.toString();
    }
}
