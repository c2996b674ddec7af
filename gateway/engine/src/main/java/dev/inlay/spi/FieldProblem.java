package dev.inlay.spi;

/** The 400 error for a {@link Plan.Field} that is missing or cannot be embedded. A dialect may reformat it. */
public final class FieldProblem extends Problem {
    private static final long serialVersionUID = 1L;

    private FieldProblem(String detail) {
        super(400, detail);
    }

    /** No row has the field. */
    public static FieldProblem notFound(Plan.Field field) {
        return new FieldProblem("field '" + field.path() + "' not found in this entity");
    }

    /** The field holds no reference, or {@code allow} forbids it. */
    public static FieldProblem notEmbeddable(Plan.Field field) {
        return new FieldProblem("field '" + field.path() + "' cannot be embedded");
    }
}
