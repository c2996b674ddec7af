package dev.inlay.internal.identity;

import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A caller whom an ingress has named in a header, which stands for {@code Authorization} and {@code Cookie}. */
final class HeaderIdentity implements Identity {
    private final Map.Entry<String, String> standIn;

    private HeaderIdentity(String name, String value) {
        this.standIn = Map.entry("header " + name, value);
    }

    /** Returns the raw identity if the header, whose name is in lower case, is missing, empty or repeated. */
    static Identity of(String name, MultiMap headers) {
        List<String> values = headers.getAll(name);
        return values.size() == 1 && !values.get(0).isBlank()
                ? new HeaderIdentity(name, values.get(0))
                : RawIdentity.INSTANCE;
    }

    /** A lookup that carries no credential is anonymous to its service, so it must not get this caller's entries. */
    @Override
    public List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers) {
        for (Map.Entry<String, String> header : headers) {
            if (isCredential(header) && !header.getValue().isBlank()) {
                return renameForWrite(headers);
            }
        }
        return headers;
    }

    @Override
    public List<Map.Entry<String, String>> renameForWrite(List<Map.Entry<String, String>> headers) {
        List<Map.Entry<String, String>> renamed = new ArrayList<>(headers);
        renamed.removeIf(HeaderIdentity::isCredential);
        renamed.add(standIn);
        return renamed;
    }

    private static boolean isCredential(Map.Entry<String, String> header) {
        return header.getKey().equalsIgnoreCase("Authorization")
                || header.getKey().equalsIgnoreCase("Cookie");
    }
}
