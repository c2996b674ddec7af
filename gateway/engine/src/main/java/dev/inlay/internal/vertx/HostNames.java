package dev.inlay.internal.vertx;

import io.netty.handler.codec.dns.DnsResponseCode;
import io.netty.resolver.dns.DnsErrorCauseException;
import io.netty.util.NetUtil;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * Resolves host names with the resolver that Vert.x uses for connections. Unlike the public {@code DnsClient}, it obeys
 * the hosts file and the search domains, and caches each answer for its TTL.
 */
public final class HostNames {
    private HostNames() {}

    /**
     * Returns all addresses of a name in the JVM's preferred family, or else all in the other, because a host with both
     * is not two replicas. The list is empty if the name does not exist, and the future fails if DNS gives no answer.
     */
    public static Future<List<InetAddress>> resolveAll(Vertx vertx, String name) {
        return ((VertxInternal) vertx)
                .nameResolver()
                .resolveAll(name)
                .map(HostNames::ofOneFamily)
                .recover(failure ->
                        isNoSuchName(failure) ? Future.succeededFuture(List.of()) : Future.failedFuture(failure));
    }

    private static List<InetAddress> ofOneFamily(List<InetSocketAddress> found) {
        List<InetAddress> all =
                found.stream().map(InetSocketAddress::getAddress).distinct().toList();
        List<InetAddress> preferred = all.stream()
                .filter(each -> (each instanceof Inet6Address) == NetUtil.isIpV6AddressesPreferred())
                .toList();
        return preferred.isEmpty() ? all : preferred;
    }

    private static boolean isNoSuchName(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof DnsErrorCauseException error) {
                return error.getCode().equals(DnsResponseCode.NXDOMAIN);
            }
        }
        return false;
    }
}
