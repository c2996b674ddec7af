package dev.inlay.internal.upstream;

import java.time.Duration;

/** A service's {@code connect-timeout}. It is in the service's extensions only if the routes file sets it. */
public record ConnectTimeout(Duration duration) {}
