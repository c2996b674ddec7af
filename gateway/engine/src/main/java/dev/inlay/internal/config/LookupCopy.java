package dev.inlay.internal.config;

import dev.inlay.model.Extensions;
import dev.inlay.model.Lookup;

/** Copies a lookup with the settings that are decided after it has been read. */
public final class LookupCopy {
    private LookupCopy() {}

    public static Lookup with(Lookup lookup, String quote, Extensions extensions) {
        return new Lookup(
                lookup.kind(),
                lookup.resource(),
                lookup.fields(),
                lookup.keyPattern(),
                lookup.url(),
                lookup.method(),
                lookup.body(),
                lookup.batch(),
                lookup.maxKeys(),
                quote,
                lookup.keyed(),
                lookup.one(),
                lookup.envelope(),
                extensions);
    }
}
