package dev.inlay.gateway.internal.warmup;

import java.io.Closeable;

/** A gateway that serves the sample routes. It shares its classes with the real one, and none of its state. */
public interface SampleGateway extends Closeable {
    /** The loopback port on which it listens. */
    int port();
}
