package dev.inlay.gateway.internal.learn;

/** Where a service's responses come from: live calls, or a recording. */
sealed interface Responses permits Prober, Recording {
    Observation get(Address address);
}
