package dev.inlay.internal.paging;

/** What follows the last page that was read of a list. */
public sealed interface Continuation {
    Continuation END = new End();

    /** The list is whole. */
    record End() implements Continuation {}

    /** The list goes on with this request. */
    record Next(PageRequest request) implements Continuation {}

    /**
     * The list is not whole, and cannot be read further.
     *
     * @param detail the sentence for the caller's error
     */
    record Broken(Cause cause, String detail) implements Continuation {}

    /** Why a list cannot be read to its end. */
    enum Cause {
        /** It has no next page, although the service says that rows remain. */
        CUT_SHORT,
        /** It gave the same page again, or would be asked for it again. */
        REPEATS,
        /** Its next page is outside the service. */
        OUTSIDE,
        /** The page lacks what {@code next} says it has. */
        MISDESCRIBED
    }
}
