package dev.inlay.gateway.internal.server;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Certificates;
import dev.inlay.internal.vertx.FatalErrors;
import dev.inlay.internal.vertx.PortGuard;
import dev.inlay.internal.vertx.PortLimits;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.Tls;
import dev.inlay.spi.Problem;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.ServerSSLOptions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP servers of the traffic port, one on each event loop. It also reloads their certificates and drains them. */
final class TrafficServers {
    static final int EVENT_LOOPS = Runtime.getRuntime().availableProcessors();

    private static final Logger LOG = LoggerFactory.getLogger(TrafficServers.class);

    /** A load balancer sends the cancels of all its callers on a few HTTP/2 connections. More than this is a flood. */
    private static final int MAX_CANCELS = 20_000;

    private static final int CANCEL_WINDOW_SECONDS = 30;
    /**
     * How long a drain sends {@code Connection: close} before it closes, so that no connection is closed mid-request.
     */
    private static final Duration CLOSE_NOTICE_PERIOD = Duration.ofMillis(250);

    private static final Duration MIN_DRAIN = Duration.ofSeconds(25);

    private final Vertx vertx;
    private final Engine engine;
    private final Settings initial;
    private final PortGuard guard;
    private final List<HttpServer> servers = new CopyOnWriteArrayList<>();
    private volatile @Nullable Tls certificates;

    private volatile boolean serving;
    private volatile boolean draining;

    /** The servers must be the next to listen. */
    TrafficServers(Vertx vertx, Engine engine, Ports ports, MeterRegistry meters) {
        this.vertx = vertx;
        this.engine = engine;
        this.initial = engine.configuration().settings();
        this.certificates = initial.tls();
        this.guard = ports.guardTraffic(options(), meters);
    }

    Future<Void> start() {
        Settings.Address address = initial.listen();
        // To Vert.x, a negative port is one free port that the servers share.
        int port = address.port() == 0 ? -1 : address.port();
        return vertx.deployVerticle(
                        () -> context -> vertx.createHttpServer(options())
                                .requestHandler(this::handle)
                                .invalidRequestHandler(TrafficServers::refuse)
                                .exceptionHandler(TrafficServers::connectionFailed)
                                .connectionHandler(
                                        connection -> connection.exceptionHandler(TrafficServers::connectionFailed))
                                .listen(port, address.host())
                                .onSuccess(servers::add),
                        new DeploymentOptions().setInstances(EVENT_LOOPS))
                .onSuccess(id -> serving = true)
                .recover(failure -> Future.failedFuture(StartFailure.ofPort("listen", address, failure)))
                .mapEmpty();
    }

    private HttpServerOptions options() {
        HttpServerOptions options = new HttpServerOptions()
                .setMaxInitialLineLength(PortLimits.MAX_LINE_BYTES)
                .setMaxHeaderSize(PortLimits.MAX_HEADER_BYTES)
                .setMaxChunkSize(Sockets.LARGEST_PIECE)
                .setAcceptBacklog(4096)
                .setTcpKeepAlive(true)
                .setHttp2RstFloodMaxRstFramePerWindow(MAX_CANCELS)
                .setHttp2RstFloodWindowDuration(CANCEL_WINDOW_SECONDS)
                .setHttp2RstFloodWindowDurationTimeUnit(TimeUnit.SECONDS)
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setInitialSettings(new Http2Settings()
                        .setMaxConcurrentStreams(256)
                        .setMaxHeaderListSize(PortLimits.MAX_LINE_BYTES + PortLimits.MAX_HEADER_BYTES));
        Tls tls = initial.tls();
        if (tls != null) {
            options.setSsl(true).setUseAlpn(true).setKeyCertOptions(Certificates.identity(tls));
            if (tls.ca() != null) {
                options.setClientAuth(ClientAuth.REQUIRED).setTrustOptions(Certificates.trust(tls.ca()));
            }
        }
        return options;
    }

    private static void connectionFailed(Throwable failure) {
        FatalErrors.escalate(failure);
        LOG.debug("A connection failed", failure);
    }

    private void handle(HttpServerRequest request) {
        if (draining && request.version() != HttpVersion.HTTP_2) {
            request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        engine.handle(request);
    }

    private static void refuse(HttpServerRequest request) {
        Throwable cause = request.decoderResult().cause();
        Problem problem = cause instanceof TooLongHttpLineException
                ? new Problem(414, "The request line is longer than " + PortLimits.MAX_LINE_BYTES + " bytes")
                : cause instanceof TooLongHttpHeaderException
                        ? new Problem(
                                431,
                                "The request's headers are larger than " + PortLimits.MAX_HEADER_BYTES
                                        + " bytes, or have more than " + PortLimits.MAX_HEADER_FIELDS + " fields")
                        : new Problem(400, "The request is not valid HTTP");
        request.response().headers().addAll(problem.headers()).set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        request.response().setStatusCode(problem.status()).end(Buffer.buffer(problem.body()));
        request.connection().close();
    }

    /** Applies a reloaded file's certificates. It fails if the file changes a setting that needs a restart. */
    Future<Void> use(Settings next) {
        Tls tls = next.tls();
        if (tls == null || tls.equals(certificates)) {
            return Future.succeededFuture();
        }
        ServerSSLOptions options =
                new ServerSSLOptions().setUseAlpn(true).setKeyCertOptions(Certificates.identity(tls));
        if (tls.ca() != null) {
            options.setClientAuth(ClientAuth.REQUIRED).setTrustOptions(Certificates.trust(tls.ca()));
        }
        return Future.all(servers.stream()
                        .map(server -> server.updateSSLOptions(options))
                        .toList())
                .onSuccess(done -> certificates = tls)
                .mapEmpty();
    }

    boolean isReady() {
        return serving && !draining;
    }

    /** Gives running requests the deadline plus a margin to finish, and then closes the streams that are still open. */
    Future<Void> drain() {
        draining = true;
        long grace = Math.max(
                MIN_DRAIN.toMillis(),
                engine.configuration()
                        .catalog()
                        .limits()
                        .deadline()
                        .plusSeconds(5)
                        .toMillis());
        return vertx.timer(CLOSE_NOTICE_PERIOD.toMillis())
                // The port closes first. Vert.x removes its event loops before it does so, and would lose a connection.
                .compose(passed -> guard.stopAccepting())
                .compose(stopped -> Future.join(servers.stream()
                        .map(server -> server.shutdown(grace, TimeUnit.MILLISECONDS))
                        .toList()))
                .mapEmpty();
    }

    String url() {
        return url(initial.tls() != null, initial.listen().host(), port());
    }

    int port() {
        return servers.get(0).actualPort();
    }

    static String url(boolean secure, String host, int port) {
        return (secure ? "https://" : "http://")
                + new Settings.Address(host.equals("0.0.0.0") || host.equals("::") ? "localhost" : host, port);
    }
}
