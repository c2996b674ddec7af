package dev.inlay.gateway.learn;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.learn.Learner;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.model.Relation;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Learns random services, compares the draft with what they really are, and serves it. */
class RandomServicesTest {
    private static final int FIRST_SEED = Integer.getInteger("learn.first-seed", 1);
    private static final int SEEDS = Integer.getInteger("learn.seeds", 8);

    @RegisterExtension
    final Rig rig = new Rig();

    private final List<String> missed = new ArrayList<>();
    private final List<String> wrong = new ArrayList<>();
    private int references;
    private int calls;

    @Test
    void nineReferencesInTenAreFoundAndNoWrongOneIsDraftedAsSure() throws Exception {
        for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            try (Mock first = new Mock();
                    Mock second = new Mock()) {
                RandomServices services = new RandomServices(seed, first, second);
                Draft draft = new Learner(new Learner.Options(
                                MultiMap.caseInsensitiveMultiMap(), List.of(), 1000, line -> {}, wait -> {}))
                        .learn(services.urls);
                calls += first.calls().size() + second.calls().size();
                judge(seed, services, draft);
            }
        }

        System.out.printf(
                "learn found %d of %d references in %d pairs of services, and %d wrong ones, in %d calls%nmissed: %s%n",
                references - missed.size(), references, SEEDS, wrong.size(), calls, missed);
        assertThat(wrong).isEmpty();
        assertThat(missed).hasSizeLessThanOrEqualTo(references / 10);
    }

    private void judge(int seed, RandomServices services, Draft draft) {
        Client gateway = rig.serve(draft.text());
        Set<String> drafted = new TreeSet<>();
        draft.catalog()
                .relations()
                .forEach((holder, relations) -> relations.stream()
                        .filter(Relation.Forward.class::isInstance)
                        .map(Relation.Forward.class::cast)
                        .forEach(forward -> drafted.add(
                                holder + "." + forward.reference().from().get(0) + " to "
                                        + forward.target().name())));
        for (RandomServices.Reference real : services.references) {
            references++;
            String line = name(real.holder()) + "." + real.field() + " to " + name(real.target());
            if (drafted.remove(line)) {
                assertEmbeds(gateway, real, draft);
                draft.catalog().relations().getOrDefault(name(real.target()), List.of()).stream()
                        .filter(relation -> relation instanceof Relation.Backward
                                && relation.target().name().equals(name(real.holder())))
                        .forEach(back -> assertLeadsBack(gateway, real, back.name(), draft));
            } else {
                missed.add("seed " + seed + ": " + line);
            }
        }
        drafted.forEach(line -> wrong.add("seed " + seed + ": " + line));
        rig.gateway().close();
    }

    private static void assertEmbeds(Client gateway, RandomServices.Reference real, Draft draft) {
        Table holder = real.holder();
        JsonNode rows = holder.rowsIn(
                gateway.get(holder.path + "?expand=" + real.field()).expect(200).json());
        assertThat(rows).isNotEmpty();
        for (int i = 0; i < rows.size(); i++) {
            JsonNode value = rows.get(i).get(real.field());
            List<JsonNode> expected = Table.keysOf(holder.rows.get(i), real.field()).stream()
                    .flatMap(key -> rowsWith(real.target(), real.target().id, key).stream())
                    .toList();
            assertThat(value.isArray() ? value : value.isNull() ? List.<JsonNode>of() : List.of(value))
                    .as(draft.text())
                    .containsExactlyElementsOf(expected);
        }
    }

    private static void assertLeadsBack(Client gateway, RandomServices.Reference real, String name, Draft draft) {
        Table target = real.target();
        for (JsonNode row : target.rowsIn(
                gateway.get(target.path + "?expand=" + name).expect(200).json())) {
            assertThat(row.get(name))
                    .as(draft.text())
                    .containsExactlyElementsOf(rowsWith(
                            real.holder(), real.field(), row.get(target.id).asText()));
        }
    }

    private static List<JsonNode> rowsWith(Table table, String field, String key) {
        return table.rows.stream()
                .filter(row -> Table.keysOf(row, field).contains(key))
                .toList();
    }

    private static String name(Table table) {
        return table.path.substring(table.path.lastIndexOf('/') + 1).replace('-', '_');
    }
}
