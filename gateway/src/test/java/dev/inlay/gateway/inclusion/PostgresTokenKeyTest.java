package dev.inlay.gateway.inclusion;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.identity.TokenKeyRules;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@NeedsPrograms
class PostgresTokenKeyTest extends TokenKeyRules {
    @RegisterExtension
    static final PostgresServer SERVER = new PostgresServer();

    @BeforeEach
    void newDatabase() throws SQLException {
        rig.set("JOURNAL", SERVER.newDatabase());
    }

    @Override
    protected Connection connect() throws SQLException {
        return SERVER.connect();
    }

    @Test
    void differentTokensThatRaceOnTwoReplicasWriteOnce() {
        restartWithKeys();
        Client first = rig.client();
        shop.serve(JWT);
        shop.awaitSharing(ann(), ann());
        List<Client> replicas = List.of(first, rig.client());
        List<String> tokens = List.of(ann(), ann(), ann(), ann());
        for (int round = 0; round < 10; round++) {
            String key = "k" + round;
            shop.desk.forget();
            assertThat(IntStream.range(0, 4)
                            .mapToObj(i -> shop.startOrder(replicas.get(i % 2), key, auth(tokens.get(i))))
                            .toList())
                    .allSatisfy(order -> assertThat(order.join().status()).isIn(201, 409));
            assertThat(shop.desk.calls()).hasSize(2);
        }
    }
}
