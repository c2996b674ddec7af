package dev.inlay.gateway.config;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IncludeFaultsTest {
    @Test
    void atNamesAMemberOfItsOwnAndNeedsSomewhereToSend(@TempDir Path folder) {
        new Loaded(folder).hasMarkedFaults("""
                services: {s: {url: "http://s.test"}}
                resources:
                  a:
                    service: s
                    includes:
                      a: {at: parts, send: /a}
                      b: {at: parts.b, uri: /a/this/b}  # ! overlaps that of 'a'
                      c: {at: partsC}  # ! needs 'send' or 'uri'
                  b:
                    service: s
                    includes:
                      a: {at: a, send: /a, first: true}  # ! does not go with 'first'
                      b: {at: ., send: /b}  # ! the path of a member
                      c: {send: /c}  # ! needs 'uri'
                  c:
                    service: s
                    includes:
                      a: {at: included.a, send: /a}  # ! cannot be in 'included'
                routes: [{path: /a, returns: a, plugins: [inclusion]}]
                """);
    }
}
