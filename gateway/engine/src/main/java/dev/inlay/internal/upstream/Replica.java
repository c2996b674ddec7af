package dev.inlay.internal.upstream;

import dev.inlay.model.BaseUrl;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * One place where a service can be called: one of its URLs, at one of the addresses of that URL's host.
 *
 * @param authority the value of the {@code Host} header
 * @param address null if the host is an IP address itself, or a name that has not been resolved
 */
record Replica(BaseUrl url, String authority, @Nullable InetAddress address, Origin origin, ReplicaHealth health) {
    /** Names the replica for operators, as in {@code http://crm:8080 (10.0.0.7)}. Callers must never see this. */
    @Override
    public String toString() {
        String base = (url.secure() ? "https://" : "http://") + authority + url.path();
        return address == null ? base : base + " (" + NetUtil.toAddressString(address) + ")";
    }
}
