package dev.inlay.internal.engine;

import dev.inlay.model.Limits;
import java.util.ArrayList;
import java.util.List;

/** Finds memory limits that promise more than the gateway can hold. */
final class MemoryWarnings {
    /** A body is held with its index and with the response that is composed from it. */
    private static final int COPIES_OF_A_BODY = 3;

    private MemoryWarnings() {}

    static List<String> of(Limits limits, long heap) {
        List<String> warnings = new ArrayList<>();
        if (limits.maxBody() > limits.maxBuffered() / COPIES_OF_A_BODY) {
            warnings.add("max-body, " + limits.maxBody() + " bytes, does not fit in max-buffered, "
                    + limits.maxBuffered() + " bytes: composing a body takes about three times its size, so those over "
                    + limits.maxBuffered() / COPIES_OF_A_BODY
                    + " bytes may be refused. Lower max-body, or raise max-buffered or the heap");
        }
        if (limits.maxBuffered() > heap / 2) {
            warnings.add("max-buffered, " + limits.maxBuffered() + " bytes, is over half of the heap, " + heap
                    + " bytes, so requests can make the process run out of memory");
        }
        return warnings;
    }
}
