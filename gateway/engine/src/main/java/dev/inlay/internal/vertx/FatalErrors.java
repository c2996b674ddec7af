package dev.inlay.internal.vertx;

/** Keeps an {@link OutOfMemoryError} from ending as one more failed request or connection. */
public final class FatalErrors {
    private static final int MAX_CAUSES = 8;

    private FatalErrors() {}

    /**
     * If a failure is caused by a lack of memory, hands that to the default handler of uncaught exceptions. The gateway
     * program exits there, and an application that embeds the engine decides for itself.
     */
    public static void escalate(Throwable failure) {
        Thread.UncaughtExceptionHandler handler = Thread.getDefaultUncaughtExceptionHandler();
        Throwable cause = failure;
        for (int i = 0; handler != null && cause != null && i < MAX_CAUSES; i++) {
            if (cause instanceof OutOfMemoryError) {
                handler.uncaughtException(Thread.currentThread(), cause);
                return;
            }
            cause = cause.getCause();
        }
    }
}
