package dev.inlay.model;

/**
 * A service's base URL: scheme, host, port and base path.
 *
 * @param path empty, or a path with no trailing slash
 */
public record BaseUrl(boolean secure, String host, int port, String path) {
    /** The host, with the port unless it is the scheme's own. */
    public String authority() {
        return port == (secure ? 443 : 80) ? host : host + ":" + port;
    }
}
