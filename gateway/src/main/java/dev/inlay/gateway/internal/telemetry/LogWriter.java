package dev.inlay.gateway.internal.telemetry;

import dev.inlay.internal.config.Settings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the access log on its own thread. If the disk or pipe cannot keep up, lines are counted and discarded. */
final class LogWriter {
    private static final Logger LOG = LoggerFactory.getLogger(AccessLog.class);
    private static final int MAX_WAITING = 16_384;
    private static final int MAX_BATCH = 1024;
    private static final long POLL_MILLIS = 100;
    private static final long FLUSH_MILLIS = 2000;

    /** A line, which is formatted only on the writer's thread. */
    interface Line {
        void writeTo(ByteArrayOutputStream buffer) throws IOException;
    }

    private final BlockingQueue<Line> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
    private final @Nullable Path file;
    private final boolean stdout;
    private final Counter dropped;
    private final Thread thread = new Thread(this::run, "inlay-access-log");
    private OutputStream out = OutputStream.nullOutputStream();
    private @Nullable Object identity;
    private boolean failing;
    private volatile boolean closed;

    /** With no destination, lines are formatted and then discarded. */
    LogWriter(@Nullable String destination, MeterRegistry meters) {
        this.stdout = Settings.STDOUT.equals(destination);
        this.file = destination == null || stdout ? null : Path.of(destination);
        this.dropped = Counter.builder("inlay.access.log.dropped")
                .description("Lines of the access log that could not be written")
                .register(meters);
        try {
            reopenIfRotated();
        } catch (IOException failure) {
            throw new IllegalArgumentException("cannot write to 'access-log': " + failure.getMessage(), failure);
        }
        thread.setDaemon(true);
        thread.start();
    }

    void offer(Line line) {
        if (!waiting.offer(line)) {
            dropped.increment();
        }
    }

    private void run() {
        List<Line> batch = new ArrayList<>();
        try {
            while (!closed || !waiting.isEmpty()) {
                Line first = waiting.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
                if (first != null) {
                    batch.add(first);
                    waiting.drainTo(batch, MAX_BATCH);
                    write(batch);
                    batch.clear();
                }
            }
            out.close();
        } catch (InterruptedException | IOException failure) {
            LOG.warn("The access log was not closed cleanly: {}", failure.getMessage());
        }
    }

    private void write(List<Line> batch) {
        ByteArrayOutputStream buffer = new ByteArrayOutputStream();
        try {
            for (Line line : batch) {
                line.writeTo(buffer);
                buffer.write('\n');
            }
            reopenIfRotated();
            buffer.writeTo(stdout ? System.out : out);
            if (stdout && System.out.checkError()) {
                throw new IOException("standard output is closed");
            }
            failing = false;
        } catch (IOException failure) {
            dropped.increment(batch.size());
            if (!failing) {
                LOG.warn("The access log cannot be written, and loses lines: {}", failure.getMessage());
            }
            failing = true;
        }
    }

    /** Opens the file anew if it has been rotated away. */
    private void reopenIfRotated() throws IOException {
        if (file != null && (identity == null || !identity.equals(identity(file)))) {
            out.close();
            identity = null;
            out = new FileOutputStream(file.toFile(), true);
            identity = identity(file);
        }
    }

    private static @Nullable Object identity(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException rotated) {
            return null;
        }
    }

    void close() {
        closed = true;
        try {
            thread.join(FLUSH_MILLIS);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
