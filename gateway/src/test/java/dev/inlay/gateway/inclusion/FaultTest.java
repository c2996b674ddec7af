package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Compound writes under every kind of fault. None may end silently half done. */
class FaultTest {
    private static final long SEED = 20_260_401;
    private static final int RANDOM_WRITES = 1000;
    private static final int AT_ONCE = 64;

    private record Trial(CompoundWrite order, Tenant tenant) {}

    @RegisterExtension
    final Rig rig = new Rig();

    private final Services services = new Services(rig);
    private final List<Trial> trials = new ArrayList<>();

    @Test
    void eachKindOfFaultAtEachStepAndEachUndoLeavesAllOrNothingOrAListing() {
        for (CompoundWrite order : CompoundWrite.samples()) {
            for (Fault fault : Fault.values()) {
                order.steps().forEach(role -> trial(order).at(role, fault));
                order.undos().forEach(role -> order.breakLastStep(trial(order)).at(role, fault));
            }
        }
        run();
        assertThat(trials).allMatch(trial -> trial.tenant.hasMetEveryFault());
    }

    @Test
    void randomWritesUnderRandomFaultsLeaveAllOrNothingOrAListing() {
        Random random = new Random(SEED);
        for (int i = 0; i < RANDOM_WRITES; i++) {
            CompoundWrite order = i % 3 == 0 ? Form.random(random) : Order.random(random);
            Tenant tenant = trial(order);
            for (List<String> roles : List.of(order.steps(), order.steps(), order.undos(), order.undos())) {
                if (random.nextInt(4) > 0) {
                    tenant.at(
                            roles.get(random.nextInt(roles.size())),
                            Fault.values()[random.nextInt(Fault.values().length)]);
                }
            }
        }
        assertThat(run())
                .containsOnlyKeys("committed", "rolled-back", "rollback-pending", "rollback-failed", "in-doubt");
    }

    private Tenant trial(CompoundWrite order) {
        Tenant tenant = services.tenant("t" + trials.size());
        trials.add(new Trial(order, tenant));
        return tenant;
    }

    /** Runs the trials and judges each. It gives how many callers heard each outcome. */
    private Map<String, Integer> run() {
        Client client = rig.serve(Services.FILE);
        Map<Trial, CompletableFuture<Response>> answers = new LinkedHashMap<>();
        for (int from = 0; from < trials.size(); from += AT_ONCE) {
            List<Trial> group = trials.subList(from, Math.min(from + AT_ONCE, trials.size()));
            group.forEach(trial -> answers.put(
                    trial, trial.order.start(client, trial.tenant).thenApply(answer -> judgeAtOnce(trial, answer))));
            while (!group.stream().allMatch(trial -> answers.get(trial).isDone())) {
                // Time moves only when every write waits for it, so that no call times out but those that hang.
                Eventually.holds(
                        Duration.ofMinutes(2),
                        () -> assertThat(group)
                                .allMatch(trial -> answers.get(trial).isDone() || trial.tenant.isHolding()));
                List<Trial> hanging = group.stream()
                        .filter(trial -> !answers.get(trial).isDone())
                        .toList();
                List<Seen> calls =
                        hanging.stream().map(trial -> trial.tenant.heldCall()).toList();
                if (calls.stream().allMatch(call -> call != null && !call.isAbandoned())) {
                    rig.clock.skip(Services.TIMEOUT);
                    Eventually.holds(() -> assertThat(calls).allMatch(Seen::isAbandoned));
                }
            }
        }
        Eventually.holds(Duration.ofMinutes(2), () -> {
            boolean hangs = trials.stream().anyMatch(trial -> trial.tenant.isHolding());
            rig.clock.skip(hangs ? Services.TIMEOUT : Duration.ofSeconds(1));
            Services.assertIdle(rig.admin());
        });
        // What the caller and the operator were told must stay true when a service acts late.
        trials.forEach(trial -> trial.tenant.applyLostPatches());
        Map<String, JsonNode> listed = Services.listed(rig.admin());
        Map<String, Integer> heard = new TreeMap<>();
        answers.forEach((trial, answer) -> {
            String outcome = outcome(answer.join());
            heard.merge(outcome, 1, Integer::sum);
            if (outcome.matches("committed|rolled-back")) {
                assertThat(listed).doesNotContainKey(trial.tenant.name);
                judgeAtOnce(trial, answer.join());
            } else {
                Services.assertRestoredOrListed(trial.tenant, listed.get(trial.tenant.name));
            }
        });
        heard.forEach((outcome, count) -> assertThat(rig.metric("inlay_transactions_total", "\"" + outcome + "\""))
                .isEqualTo((double) count));
        return heard;
    }

    /** What the caller is told must be true when it is told. */
    private static Response judgeAtOnce(Trial trial, Response answer) {
        if (outcome(answer).equals("committed")) {
            trial.order.assertComplete(trial.tenant);
        } else if (outcome(answer).equals("rolled-back")) {
            assertThat(trial.tenant.changed()).as("left by %s", trial.tenant).isEmpty();
        }
        return answer;
    }

    private static String outcome(Response answer) {
        return answer.status() < 300
                ? "committed"
                : answer.json().get("outcome").asText();
    }
}
