package dev.inlay.internal.identity;

import java.util.List;
import java.util.Map;

/** A caller who is known by the raw values of its credentials. */
public enum RawIdentity implements Identity {
    INSTANCE;

    @Override
    public List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers) {
        return headers;
    }
}
