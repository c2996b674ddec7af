package dev.inlay.gateway.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdInputStream;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GzipTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP").table("/users", "[{'id':'U1','name':'Zo\u00eb'}]");
    private final Client client = rig.serve("""
            services:
              shop: {url: "${SHOP}"}
            resources:
              users: {service: shop, id-pattern: 'U\\d+', find: {id: "/users?ids={keys}"}}
            routes:
              - {path: /orders, service: shop, plugins: [embed]}
            """);

    private static String order(int bytes) {
        return "{\"user\":\"U1\",\"note\":\"" + "n".repeat(bytes) + "\"}";
    }

    private static byte[] gunzip(Response answer) throws IOException {
        assertThat(answer.header("Content-Encoding")).isEqualTo("gzip");
        assertThat(answer.header("Content-Length")).isEqualTo("" + answer.body().length);
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(answer.body()))) {
            return in.readAllBytes();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1024, 100_000, 5_000_000})
    void aComposedAnswerUnpacksToThePlainOne(int bytes) throws IOException {
        shop.json("/orders", order(bytes));

        Response plain = client.get("/orders?embed=user").expect(200);
        Response packed = client.get("/orders?embed=user", "Accept-Encoding", "gzip");

        assertThat(gunzip(packed)).isEqualTo(plain.body());
        assertThat(packed.body().length).isLessThan(bytes / 4);
        assertThat(List.of(plain, packed))
                .allSatisfy(answer -> assertThat(answer.header("Vary")).containsIgnoringCase("accept-encoding"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            br, GZIP;q=0.5   | gzip
            *                | gzip
            gzip;q=0         |
            *, gzip ; q=0.00 |
            br, identity     |
            """)
    void onlyACallerThatAcceptsGzipGetsIt(String accepted, String coding) {
        shop.json("/orders", order(2000));

        assertThat(client.get("/orders?embed=user", "Accept-Encoding", accepted)
                        .expect(200)
                        .header("Content-Encoding"))
                .isEqualTo(coding);
    }

    @ParameterizedTest
    @ValueSource(ints = {1024, 262_000, 263_000, 2_000_000})
    void textThatHardlyCompressesSurvivesBothCodings(int bytes) throws IOException {
        StringBuilder note = new StringBuilder();
        new Random(bytes).ints(bytes, ']', '~').forEach(note::appendCodePoint);
        shop.json("/orders", "{\"user\":\"U1\",\"note\":\"" + note + "\"}");

        byte[] plain = client.get("/orders?embed=user").expect(200).body();
        Response zstd = client.get("/orders?embed=user", "Accept-Encoding", "gzip, zstd");

        assertThat(zstd.header("Content-Encoding")).isEqualTo("zstd");
        try (InputStream in = new ZstdInputStream(new ByteArrayInputStream(zstd.body())).setLongMax(19)) {
            assertThat(in.readAllBytes()).isEqualTo(plain);
        }
        assertThat(gunzip(client.get("/orders?embed=user", "Accept-Encoding", "gzip")))
                .isEqualTo(plain);
    }

    @ParameterizedTest
    @CsvSource({"true, 'gzip, deflate'", "false, null"})
    void lookupsAskForACodingOnlyWithCompress(boolean compress, String asked) {
        Client gateway = rig.serve("""
                services:
                  shop: {url: "${SHOP}", compress: %s}
                resources:
                  users: {service: shop, id-pattern: 'U\\d+', get: "/echo/{id}"}
                routes:
                  - {path: /orders, service: shop, plugins: [embed]}
                """.formatted(compress));
        shop.json("/orders", order(1));
        shop.on(
                "GET",
                "/echo/U1",
                seen -> seen.reply(
                        200, ("{\"id\":\"U1\",\"asked\":\"" + seen.header("Accept-Encoding") + "\"}").getBytes(UTF_8)));

        assertThat(gateway.get("/orders?embed=user", "Accept-Encoding", "zstd")
                        .expect(200)
                        .text())
                .contains("\"asked\":\"" + asked + "\"");
    }

    @Test
    void smallAndProxiedAnswersStayAsTheyAre() {
        shop.json("/orders", order(10));
        assertThat(client.get("/orders?embed=user", "Accept-Encoding", "gzip").text())
                .contains("Zo\u00eb");

        shop.json("/orders", order(5000));
        assertThat(client.get("/orders", "Accept-Encoding", "gzip").text()).isEqualTo(order(5000));
    }

    @Test
    void aServicesGzipIsNotPackedTwice() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(order(5000).getBytes(UTF_8));
        }
        shop.on("GET", "/orders", seen -> seen.reply(200, packed.toByteArray(), "Content-Encoding", "gzip"));

        assertThat(new String(gunzip(client.get("/orders?embed=user", "Accept-Encoding", "gzip")), UTF_8))
                .contains("nnn", "Zo\u00eb");
    }

    @Test
    void headAndConditionalRequestsAgreeWithGet() {
        shop.json("/orders", order(5000));
        Response whole = client.get("/orders?embed=user", "Accept-Encoding", "gzip");

        Response head = client.send("HEAD", "/orders?embed=user", null, "Accept-Encoding", "gzip");
        Response unchanged =
                client.get("/orders?embed=user", "Accept-Encoding", "gzip", "If-None-Match", whole.header("ETag"));

        assertThat(head.header("Content-Length")).isEqualTo("" + whole.body().length);
        assertThat(head.header("Content-Encoding")).isEqualTo("gzip");
        assertThat(unchanged.expect(304).header("Vary")).isEqualTo(whole.header("Vary"));
    }
}
