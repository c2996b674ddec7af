package dev.inlay.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code check} says of the {@code caller} section. */
class CallerFaultsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeKeySets() throws IOException {
        Files.writeString(folder.resolve("jwks.json"), "{\"keys\": []}");
        Files.writeString(folder.resolve("discovery.json"), "{\"jwks_uri\": \"/jwks\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {jwt: {issuer: i, audience: a}}                               | 'jwt' needs 'jwks'
            {jwt: {jwks: jwks.json, audience: a}}                         | 'jwt' needs 'issuer'
            {jwt: {jwks: jwks.json, issuer: i}}                           | 'jwt' needs 'audience'
            {jwt: {jwks: jwks.json, issuer: '', audience: a}}             | expected the tokens' 'iss' claim
            {jwt: {jwks: jwks.json, issuer: i, audience: ''}}             | the tokens' 'aud' claim
            {jwt: {jwks: jwks.json, issuer: i, audience: []}}             | 'audience' is an empty list
            {jwt: {jwks: jwks.json, issuer: i, audience: a, claims: []}}  | 'claims' is an empty list
            {jwt: {jwks: none.json, issuer: i, audience: a}}              | no such file
            {jwt: {jwks: discovery.json, issuer: i, audience: a}}         | holds a JSON Web Key Set
            {jwt: {jwks: 'ftp://login.test/k', issuer: i, audience: a}}   | an http:// or https:// URL
            {jwt: {jwks: 'https://u:pw@login.test', issuer: i, audience: a}} | 'https://...@login.test'
            {cookies: []}                                                 | 'cookies' is an empty list
            {cookies: ['sid=1']}                                          | a cookie's name
            {cookies: ['session*']}                                       | takes whole names
            {header: 'X User'}                                            | a header's name
            {header: authorization}                                       | a header that an ingress sets
            {header: X-User, cookies: sid}                                | cannot go with 'jwt' or 'cookies'
            {cookie: sid}                                                 | did you mean 'cookies'?
            """)
    void aMistakeIsNamed(String caller, String words) {
        assertThat(new Loaded(folder).faults("routes: []\ncaller: " + caller))
                .singleElement()
                .asString()
                .startsWith("2: ")
                .contains(words);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{jwt: {jwks: 'https://login.test/k?p=1', issuer: i, audience: [a, b], claims: [sub, 'https://x/y']}}",
                "{jwt: {jwks: jwks.json, issuer: i, audience: 1234}, cookies: [__Host-sid, connect.sid]}",
                "{header: X-User-Id}"
            })
    void checkAndTheSchemaAcceptEachForm(String caller) {
        assertThat(new Loaded(folder).faults("routes: []\ncaller: " + caller)).isEmpty();
        assertThat(Schema.complaints("routes: []\ncaller: " + caller)).isEmpty();
    }
}
