package dev.inlay.internal.identity;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A caller of whose cookies only the listed ones are carried and count.
 *
 * @param token what its {@code Authorization} stands for
 */
record CookieIdentity(CookieFilter filter, Identity token) implements Identity {
    @Override
    public Future<Void> verify(Context context) {
        return token.verify(context);
    }

    @Override
    public List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers) {
        return renameCookies(token.rename(headers));
    }

    @Override
    public List<Map.Entry<String, String>> renameForWrite(List<Map.Entry<String, String>> headers) {
        return renameCookies(token.renameForWrite(headers));
    }

    private List<Map.Entry<String, String>> renameCookies(List<Map.Entry<String, String>> headers) {
        List<Map.Entry<String, String>> renamed = new ArrayList<>(headers);
        renamed.replaceAll(header -> header.getKey().equalsIgnoreCase("Cookie")
                ? Map.entry("cookies " + String.join(",", filter.names()), header.getValue())
                : header);
        return renamed;
    }

    @Override
    public MultiMap carried(MultiMap headers) {
        return filter.apply(headers);
    }

    @Override
    public boolean countsCookies() {
        return true;
    }

    @Override
    public Future<List<Identity>> alternatives(Context context) {
        return token.alternatives(context)
                .map(tokens -> tokens.stream()
                        .<Identity>map(each -> new CookieIdentity(filter, each))
                        .toList());
    }
}
