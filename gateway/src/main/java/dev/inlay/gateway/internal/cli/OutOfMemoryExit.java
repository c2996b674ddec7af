package dev.inlay.gateway.internal.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Ends the process when its memory runs out, even if it was started without {@code -XX:+ExitOnOutOfMemoryError}. Netty
 * and Vert.x catch that error and carry on, in a state that nobody can vouch for.
 *
 * <p>The gateway passes the errors that reach it to the default handler of uncaught exceptions. For those that a library
 * swallows, a thread watches a soft reference. The JVM clears all of those before it throws, so the thread then
 * allocates 2 MB, and gets the error itself if the heap is still full.
 */
final class OutOfMemoryExit {
    /** The JVM's own option exits with the same code. */
    private static final int EXIT_CODE = 3;

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int PROBE_BYTES = 256 * 1024;
    private static final int PROBES = 8;

    /** Both are made in advance, since nothing can be allocated when they are needed. */
    private static final byte[] MESSAGE = "inlay: exiting after java.lang.OutOfMemoryError\n".getBytes(US_ASCII);

    private static final FileOutputStream ERR = new FileOutputStream(FileDescriptor.err);

    private OutOfMemoryExit() {}

    static void install() {
        // Halting needs a class of the JDK that could not be loaded later. Removing a hook loads it now.
        Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
        Thread.setDefaultUncaughtExceptionHandler(OutOfMemoryExit::uncaught);
        Thread watcher = new Thread(OutOfMemoryExit::watch, "inlay-heap-watch");
        watcher.setDaemon(true);
        watcher.start();
    }

    @SuppressWarnings({"SystemOut", "CatchAndPrintStackTrace"})
    private static void uncaught(Thread thread, Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            exit();
        }
        System.err.print("Exception in thread \"" + thread.getName() + "\" ");
        failure.printStackTrace();
    }

    /** An error in this thread reaches {@link #uncaught}. */
    private static void watch() {
        SoftReference<byte[][]> probe = new SoftReference<>(new byte[0][]);
        while (true) {
            LockSupport.parkNanos(POLL_NANOS);
            if (probe.get() == null) {
                probe = new SoftReference<>(new byte[PROBES][PROBE_BYTES]);
            }
        }
    }

    private static void exit() {
        try {
            ERR.write(MESSAGE);
        } catch (IOException closed) {
            // The exit code still tells.
        } finally {
            Runtime.getRuntime().halt(EXIT_CODE);
        }
    }
}
