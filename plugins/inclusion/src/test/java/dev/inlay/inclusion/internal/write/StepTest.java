package dev.inlay.inclusion.internal.write;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.inclusion.internal.write.Step.State;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class StepTest {
    private static final Step.Created NOTE = new Step.Created("7", "notes", "/notes/7");

    private static Step create() {
        return Step.forCreate("notes", "note", "/notes", true);
    }

    private static Step patch() {
        WriteFormat format = new WriteFormat(JsonPath.ROOT, JsonPath.ROOT);
        return Step.forPatch(
                "notes",
                "note",
                "/notes/7",
                false,
                PatchRecord.of(format, Json.parse("{\"a\":1}"), Json.parse("{\"a\":2}")));
    }

    private static String stored(Step step) {
        return Json.of(step::writeTo).toString();
    }

    private static void assertIllegal(Step step, Consumer<Step> transition, String states) {
        String before = stored(step);
        IllegalStateException thrown = assertThrows(IllegalStateException.class, () -> transition.accept(step));
        assertEquals("A " + step.method + " step cannot go from " + states, thrown.getMessage());
        assertEquals(before, stored(step));
    }

    @Test
    void aCreateInDoubtIsSettledByResendingAndNeverByUndoing() {
        Step step = create();
        step.markUnknown("timeout");
        assertIllegal(step, Step::markUndone, "IN_DOUBT to UNDONE");
        step.markCreated(NOTE);
        assertIllegal(step, Step::markSent, "DONE to SENT");
        step.markUndone();
        assertIllegal(step, undone -> undone.markCreated(NOTE), "UNDONE to DONE");
        assertIllegal(step, undone -> undone.postponeUndo("later"), "UNDONE to UNDONE");
    }

    @Test
    void anUpsertedRowIsNeverUndone() {
        Step step = create();
        step.markUpserted(NOTE, "older");
        assertIllegal(step, Step::markUndone, "UPSERTED to UNDONE");
        assertIllegal(step, upserted -> upserted.markFailed("no"), "UPSERTED to FAILED");
    }

    @Test
    void onlyAPatchIsSentAgainAfterItFailed() {
        Step create = create();
        Step patch = patch();
        List.of(create, patch).forEach(step -> step.markFailed("409"));
        assertIllegal(create, Step::markSent, "FAILED to SENT");
        assertIllegal(create, step -> step.allowResend(Future::succeededFuture), "FAILED to IN_DOUBT");
        assertIllegal(patch, step -> step.markPatched(null), "FAILED to DONE");
        patch.markSent();
        patch.markPatched(null);
        assertEquals(State.DONE, patch.state());
    }

    @Test
    void onlyAPatchCanBeUndoneAfterItsUndoWasRefused() {
        Step create = create();
        create.markCreated(NOTE);
        Step patch = patch();
        patch.markUnknown("500");
        List.of(create, patch).forEach(step -> step.markUndoRefused("403"));
        assertIllegal(create, Step::markUndone, "UNDO_REFUSED to UNDONE");
        patch.markUndone();
        assertEquals(State.UNDONE, patch.state());
    }

    @Test
    void aCrashLeavesACallInDoubtUnlessItIsAPatchThatWasAnswered() {
        Step patch = patch();
        assertEquals(State.IN_DOUBT, afterCrash(create()).state());
        assertEquals(State.IN_DOUBT, afterCrash(patch).state());
        assertTrue(afterCrash(patch).isWatched());
        patch.markUnknown("500");
        assertEquals(State.SENT, afterCrash(patch).state());
    }

    @Test
    void anUnansweredPatchIsStoredInAStateThatVersionOneLeavesToTheOperator() {
        Step patch = patch();
        patch.markUnanswered("timeout");
        assertEquals("in-doubt", Json.parse(stored(patch)).get("state").text());
        assertTrue(afterCrash(patch).hasWorkLeft());
        patch.stopWatching("no sign");
        assertFalse(afterCrash(patch).hasWorkLeft());
    }

    private static Step afterCrash(Step step) {
        return Step.read(Json.parse(stored(step)), null);
    }

    @Test
    void theStoredFormIsThatOfJournalVersionOne() {
        Step step = create();
        step.markCreated(NOTE);
        step.markUndoRefused("403");
        String expected = "{\"method\":\"POST\",\"service\":\"notes\",\"resource\":\"note\",\"target\":\"/notes\","
                + "\"state\":\"undo-refused\",\"personal\":1,"
                + "\"created\":{\"id\":\"7\",\"service\":\"notes\",\"delete\":\"/notes/7\"},\"note\":\"403\"}";
        assertEquals(expected, stored(step));
        assertEquals(expected, stored(Step.read(Json.parse(expected), null)));
    }
}
