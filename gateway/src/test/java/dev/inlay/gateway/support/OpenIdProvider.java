package dev.inlay.gateway.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Base64;

/**
 * A real OpenID provider, {@code oidc-provider} from npm, that issues JWT access tokens by the client-credentials
 * grant. {@code oidc-provider.js} lists its clients, such as {@code gateway}, {@code ann} and {@code bob}. A test that
 * uses it needs {@link NeedsPrograms}.
 */
public final class OpenIdProvider implements AutoCloseable {
    /** The audience of its tokens. */
    public static final String AUDIENCE = "https://api.test";

    /** Every client's secret. It has characters that {@code client_secret_basic} must encode. */
    public static final String SECRET = "s3cret: +/%&=";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path folder;
    private final int port = Program.freePort();
    private Program program;

    public OpenIdProvider(Path folder) {
        this.folder = folder;
        start();
    }

    /** Starts it again after {@link #close}, on the same port and with new signing keys. */
    public void start() {
        String script =
                Program.NODE.resolve("oidc-provider.js").toAbsolutePath().toString();
        program = Program.start(folder, "node", script, "" + port).awaitPort(port);
    }

    public String issuer() {
        return "http://127.0.0.1:" + port;
    }

    public String jwksUrl() {
        return issuer() + "/jwks";
    }

    public String tokenUrl() {
        return issuer() + "/token";
    }

    /** Gets a new access token for a client, with some of the scopes {@code read}, {@code write} and {@code admin}. */
    public String token(String client, String scope) {
        return token(client, scope, AUDIENCE);
    }

    public String token(String client, String scope, String audience) {
        String credentials = client + ":" + URLEncoder.encode(SECRET, UTF_8);
        HttpRequest request = HttpRequest.newBuilder(URI.create(tokenUrl()))
                .header("Authorization", "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString("grant_type=client_credentials&scope="
                        + URLEncoder.encode(scope, UTF_8) + "&resource=" + URLEncoder.encode(audience, UTF_8)))
                .build();
        HttpResponse<byte[]> response =
                HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray()).join();
        return new Response(response.statusCode(), response.headers(), response.body())
                .expect(200)
                .json()
                .get("access_token")
                .asText();
    }

    @Override
    public void close() {
        program.close();
    }
}
