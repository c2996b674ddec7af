package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * A compound write from a plain form: an account with notes, which have files, and then a mandate.
 *
 * @param files how many files each new note has
 * @param edit whether it also patches the old note, and that note's old file
 */
record Form(boolean patch, int notes, int files, boolean edit) implements CompoundWrite {
    static final Form CREATE = new Form(false, 1, 1, false);
    static final Form CHANGE = new Form(true, 1, 1, true);

    static Form random(Random random) {
        boolean patch = random.nextBoolean();
        return new Form(patch, random.nextInt(3), random.nextInt(3), patch && random.nextBoolean());
    }

    @Override
    public String body() {
        List<String> written = new ArrayList<>(Collections.nCopies(
                notes, "{'text':'note','files':" + Collections.nCopies(files, "{'text':'file'}") + "}"));
        if (edit) {
            written.add("{'id':'old','text':'New','files':{'id':'old','text':'New'}}");
        }
        return "{'name':'New','notes':" + written + ",'billing':{'mandate':{'text':'debit'}}}";
    }

    @Override
    public List<String> steps() {
        List<String> roles = new ArrayList<>();
        if (patch) {
            roles.addAll(edit ? List.of("GET accounts", "GET notes", "GET files") : List.of("GET accounts"));
        }
        roles.add(patch ? "PATCH accounts" : "POST accounts");
        for (int i = 0; i < notes; i++) {
            roles.add("POST notes");
            roles.addAll(Collections.nCopies(files, "POST files"));
        }
        if (edit) {
            roles.addAll(List.of("PATCH notes", "PATCH files"));
        }
        roles.add("POST mandates");
        return roles;
    }

    @Override
    public Tenant breakLastStep(Tenant tenant) {
        return tenant.at("POST mandates", Fault.REFUSED);
    }

    @Override
    public List<String> undos() {
        return CompoundWrite.undosOf(steps().subList(0, steps().size() - 1));
    }

    @Override
    public void assertComplete(Tenant tenant) {
        Map<String, ObjectNode> expected = new Tenant("").rows();
        int next = 0;
        String account = patch ? "old" : "r" + ++next;
        Order.put(expected, "accounts", account).put("name", "New").putObject("billing");
        for (int i = 0; i < notes; i++) {
            String note = "r" + ++next;
            Order.put(expected, "notes", note).put("text", "note").put("account_id", account);
            for (int j = 0; j < files; j++) {
                Order.put(expected, "files", "r" + ++next).put("text", "file").put("note_id", note);
            }
        }
        if (edit) {
            List.of("notes/old", "files/old").forEach(row -> expected.get(row).put("text", "New"));
        }
        Order.put(expected, "mandates", "r" + ++next).put("text", "debit").put("account_id", account);
        assertThat(tenant.rows()).as("%s after %s", tenant, this).isEqualTo(expected);
    }
}
