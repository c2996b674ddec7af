package dev.inlay.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The faults of a service's {@code auth} and {@code connect-timeout}. A line's mark holds words of its fault. */
class AuthFaultsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writeTokens() throws IOException {
        Files.writeString(folder.resolve("token"), "s3cret\n");
        Files.writeString(folder.resolve("empty"), "\n");
        Files.writeString(folder.resolve("header"), "Bearer s3cret");
    }

    @Test
    void eachMisuseIsNamedAtItsLineAndNoSecretIsQuoted() {
        String file = """
                x-url: &url {url: "http://s.test"}
                x-client: &client {token-url: "https://login.test/token", client-id: inlay, client-secret: s3cret}
                services:
                  a: {<<: *url, connect-timeout: 0s}  # ! a duration above zero
                  b: {<<: *url, auth: s3cret}  # ! 'auth' must be a map
                  c: {<<: *url, auth: {oauth2: s3cret}}  # ! 'oauth2' must be a map
                  d: {<<: *url, auth: {use: steps}}  # ! just one of 'oauth2' and 'token-file'
                  e: {<<: *url, auth: {oauth2: *client, token-file: token}}  # ! just one of
                  f: {<<: *url, auth: {oauth2: {<<: *client, token-url: "https://me:s3cret@login.test"}}}  # ! no credentials
                  g: {<<: *url, auth: {oauth2: {<<: *client, client-secret: "${UNSET:}"}}}  # ! 'client-secret' is empty
                  h: {<<: *url, auth: {token-file: missing}}  # ! no such file
                  i: {<<: *url, auth: {token-file: empty}}  # ! it is empty
                  j: {<<: *url, auth: {token-file: header}}  # ! the token alone
                  k: {<<: *url, auth: {token-file: token, use: [step]}}  # ! lookups or steps or undos
                  l: {<<: *url, auth: {token-file: token, use: []}}  # ! an empty list
                  m: {<<: *url, auth: {token-file: token}, headers: {authorization: s3cret}}  # ! both set
                  n: {<<: *url, auth: {token-file: token, use: undos}, recovery-headers: {Authorization: s3cret}}  # ! both set
                  o: {<<: *url, auth: {token-file: token, use: undos}, headers: {Authorization: s3cret}}
                routes: []
                """;

        new Loaded(folder).hasMarkedFaults(file);
        assertThat(new Loaded(folder).faults(file)).noneMatch(fault -> fault.contains("s3cret"));
    }

    @Test
    void aFirstChildMayNotBeOnAServiceWhoseStepsCarryTheToken() {
        new Loaded(folder).hasMarkedFaults("""
                services:
                  desk: {url: "http://s.test", auth: {token-file: token, use: [steps]}}
                  crm: {url: "http://s.test", auth: {token-file: token, use: [lookups, undos]}}
                resources:
                  accounts:
                    service: crm
                    includes:
                      notes: {uri: /notes, first: true}  # ! before the root's service has judged the caller
                      tasks: {uri: /tasks}
                      contacts: {uri: /contacts, first: true}
                  notes: {service: desk}
                  tasks: {service: desk}
                  contacts: {service: crm}
                routes: []
                """);
    }
}
