package dev.inlay.spi;

import dev.inlay.model.Catalog;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;

/**
 * The engine's facilities that a plugin may use outside requests, from its start to its stop. The engine implements it.
 */
public interface Host {
    /** The Vert.x instance. */
    Vertx vertx();

    /** The file that is being served, or that is about to be while the plugin starts. */
    Catalog catalog();

    /** Returns a client that acts for no caller. The only credentials it can add are {@code recovery-headers}. */
    Courier courier();

    /** Where to register meters. */
    MeterRegistry meters();

    /** The router for the plugin's admin endpoints. The gateway protects them with {@code admin-token}. */
    Router admin();

    /**
     * Returns a text, such as a stored URL, as the admin port may show it. Values from the file's variables are hidden,
     * and so is each query value unless a URL template fills that parameter in.
     */
    default String withoutSecrets(String text) {
        return text;
    }
}
