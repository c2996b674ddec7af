package dev.inlay.internal.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Properties of looking ahead, over random plans whose results come in random orders. */
class LookAheadTest {
    private static final int GRAPHS = 20;
    private static final int PLANS = 60;

    /** One step of a plan, with the keys that are known for it and whether a step above it lacks a result. */
    private record Step(Lookup lookup, int level, List<Key> keys, boolean mayGetMore) {}

    @TempDir
    Path folder;

    @Test
    void theOutcomeAndTheLoadsAreThoseOfGoingLevelByLevel() throws IOException {
        int early = 0;
        for (int seed = 0; seed < GRAPHS; seed++) {
            Random random = new Random(seed);
            RandomGraph graph = new RandomGraph(random, folder);
            for (int i = 0; i < PLANS; i++) {
                Plan plan = switch (i % 3) {
                    case 0 -> graph.fields(Plan.Naming.REFERENCES);
                    case 1 -> graph.fields(Plan.Naming.RELATIONSHIPS);
                    default -> graph.follows(graph.access, 4, relation -> true);
                };
                boolean strict = random.nextInt(3) == 0;
                GatedRun byLevel = new GatedRun(graph, plan, strict, random);
                while (!byLevel.rows.isComplete()) {
                    byLevel.answerOne();
                }
                GatedRun ahead = new GatedRun(graph, plan, strict, random);
                while (!ahead.rows.isComplete()) {
                    if (random.nextInt(4) > 0) {
                        ahead.lookAhead();
                    }
                    ahead.answerOne();
                }
                ahead.lookAhead();

                String which = "seed " + seed + ", plan " + i;
                assertThat(byLevel.earlyLoads).isZero();
                assertThat(ahead.outcome()).as(which).isEqualTo(byLevel.outcome());
                if (byLevel.rows.succeeded()) {
                    assertThat(ahead.loads).as(which).containsExactlyInAnyOrderElementsOf(byLevel.loads);
                    early += ahead.earlyLoads;
                }
            }
        }
        assertThat(early).as("loads that were sent early").isGreaterThan(200);
    }

    @Test
    void aLookupIsSentAsSoonAsNothingCouldAddKeysToIt() throws IOException {
        for (int seed = 0; seed < GRAPHS; seed++) {
            Random random = new Random(seed);
            RandomGraph graph = new RandomGraph(random, folder);
            for (int i = 0; i < PLANS; i++) {
                Plan plan = graph.follows(graph.access, 4, Relation.Forward.class::isInstance);
                GatedRun run = new GatedRun(graph, plan, false, random);
                while (!run.rows.isComplete()) {
                    run.lookAhead();
                    List<Step> steps = new ArrayList<>();
                    walk(graph, run, plan, graph.topRows(), 1, false, steps);
                    assertThat(run.sent).as("seed %d, plan %d", seed, i).containsAll(due(steps));
                    run.answerOne();
                }
            }
        }
    }

    private static List<String> due(List<Step> steps) {
        return steps.stream()
                .filter(step -> steps.stream()
                        .noneMatch(
                                other -> other.mayGetMore && other.lookup == step.lookup && other.level <= step.level))
                .flatMap(step -> step.keys.stream().map(key -> GatedRun.name(step.lookup, key)))
                .toList();
    }

    private static void walk(
            RandomGraph graph, GatedRun run, Plan plan, List<Json> rows, int level, boolean lacking, List<Step> steps) {
        for (Plan.Step step : plan.steps()) {
            Relation.Forward relation = (Relation.Forward) ((Plan.Follow) step).relation();
            List<Key> keys = rows.stream()
                    .map(row -> Key.of(row, relation.reference().from()))
                    .filter(Objects::nonNull)
                    .toList();
            steps.add(new Step(relation.lookup(), level, keys, lacking));
            List<Key> answered = keys.stream()
                    .filter(key -> run.answered.contains(GatedRun.name(relation.lookup(), key)))
                    .toList();
            List<Json> found = answered.stream()
                    .flatMap(key -> graph.result(relation.lookup(), key).rows().stream())
                    .toList();
            walk(graph, run, step.next(), found, level + 1, lacking || answered.size() < keys.size(), steps);
        }
    }
}
