package dev.inlay.internal.vertx;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFactory;
import io.vertx.core.transport.Transport;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The best transport of this platform, with two additions that Vert.x has no other hook for. A listening socket can get
 * a {@link PortGuard}, and outgoing connections are refused before they would use up the file descriptors.
 */
public final class GuardedTransport implements Transport {
    private final Transport base;
    private final long maxSockets;
    private final AtomicInteger outgoing = new AtomicInteger();
    private final AtomicReference<@Nullable PortGuard> nextGuard = new AtomicReference<>();
    private final List<PortGuard> counted = new CopyOnWriteArrayList<>();

    /** {@code maxSockets} bounds the outgoing connections together with those of the ports that are counted. */
    public GuardedTransport(long maxSockets) {
        Transport best = Transport.nativeTransport();
        this.base = best != null && best.available() ? best : Transport.NIO;
        this.maxSockets = maxSockets;
    }

    /** Gives a guard to the next socket that starts to listen. */
    public void guardNextListener(PortGuard guard) {
        nextGuard.set(guard);
    }

    /** Counts a port's connections toward the sockets. */
    public void count(PortGuard port) {
        counted.add(port);
    }

    @Override
    public String name() {
        return base.name();
    }

    @Override
    public boolean available() {
        return true;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return null;
    }

    /** It is a proxy, so that a method which a later Vert.x adds still reaches the real transport. */
    @Override
    public io.vertx.core.spi.transport.Transport implementation() {
        Class<io.vertx.core.spi.transport.Transport> type = io.vertx.core.spi.transport.Transport.class;
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> call(method, arguments)));
    }

    private @Nullable Object call(Method method, Object @Nullable [] arguments) throws Throwable {
        Object result;
        try {
            result = method.invoke(base.implementation(), arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
        }
        if (arguments != null && arguments[arguments.length - 1] instanceof ServerBootstrap server) {
            PortGuard guard = nextGuard.getAndSet(null);
            if (guard != null) {
                server.handler(guard);
            }
        }
        if (method.getName().equals("channelFactory") && result instanceof ChannelFactory<?> factory) {
            return (ChannelFactory<Channel>) () -> newOutgoing(factory);
        }
        return result;
    }

    private Channel newOutgoing(ChannelFactory<?> factory) {
        if (outgoing.get() + counted.stream().mapToLong(PortGuard::connections).sum() >= maxSockets) {
            throw new ChannelException("The process has no file descriptor to spare for another connection");
        }
        Channel channel = factory.newChannel();
        outgoing.incrementAndGet();
        channel.closeFuture().addListener(closed -> outgoing.decrementAndGet());
        return channel;
    }
}
