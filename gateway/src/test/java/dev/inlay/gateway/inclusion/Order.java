package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.support.Response;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * A compound write with {@code included}.
 *
 * @param pin whether the root links to the first new note
 */
record Order(boolean patch, boolean address, int notes, boolean editNote, boolean mandate, boolean pin)
        implements CompoundWrite {
    static final Order CREATE = new Order(false, true, 1, false, true, true);
    static final Order CHANGE = new Order(true, true, 1, true, true, true);

    static Order random(Random random) {
        boolean patch = random.nextBoolean();
        int notes = random.nextInt(4);
        return new Order(
                patch,
                random.nextBoolean(),
                notes,
                patch && random.nextBoolean(),
                random.nextBoolean(),
                notes > 0 && random.nextBoolean());
    }

    @Override
    public List<String> steps() {
        List<String> roles = new ArrayList<>();
        add(roles, patch, "GET accounts");
        add(roles, editNote, "GET notes");
        add(roles, address, "POST addresses");
        roles.add(patch ? "PATCH accounts" : "POST accounts");
        add(roles, editNote, "PATCH notes");
        roles.addAll(Collections.nCopies(notes, "POST notes"));
        add(roles, mandate, "POST mandates");
        add(roles, pin, Tenant.LINK);
        return roles;
    }

    @Override
    public Tenant breakLastStep(Tenant tenant) {
        return tenant.at(Tenant.LINK, Fault.BROKEN_AFTER);
    }

    @Override
    public List<String> undos() {
        return CompoundWrite.undosOf(steps());
    }

    private static void add(List<String> list, boolean wanted, String item) {
        if (wanted) {
            list.add(item);
        }
    }

    @Override
    public String body() {
        List<String> written = new ArrayList<>();
        add(written, editNote, "{'method':'patch','uri':'/accounts/this/notes/old','attributes':{'text':'New'}}");
        for (int i = 0; i < notes; i++) {
            written.add(post("notes", "note" + i));
        }
        return "{'data':{'attributes':{'name':'New','phone':'555'" + (address ? ",'address_id':'home'" : "")
                + (pin ? ",'pinned_id':{'refid':'note0'}" : "") + "}},'included':{'Note':" + written
                + (mandate ? ",'Mandate':[" + post("mandates", "debit") + "]" : "")
                + (address ? ",'Address':[" + post("addresses", "home") + "]" : "") + "}}";
    }

    private static String post(String table, String refid) {
        return "{'method':'post','uri':'/accounts/this/%s','refid':'%s','attributes':{'text':'%2$s'}}"
                .formatted(table, refid);
    }

    @Override
    public void assertComplete(Tenant tenant) {
        Map<String, ObjectNode> expected = new Tenant("").rows();
        int next = 0;
        String home = address ? "r" + ++next : null;
        String account = patch ? "old" : "r" + ++next;
        ObjectNode root = put(expected, "accounts", account).put("name", "New").put("phone", "555");
        if (address) {
            put(expected, "addresses", home).put("text", "home");
            root.put("address_id", home);
        }
        if (editNote) {
            expected.get("notes/old").put("text", "New");
        }
        if (pin) {
            root.put("pinned_id", "r" + (next + 1));
        }
        for (int i = 0; i < notes; i++) {
            put(expected, "notes", "r" + ++next).put("text", "note" + i).put("account_id", account);
        }
        if (mandate) {
            put(expected, "mandates", "r" + ++next).put("text", "debit").put("account_id", account);
        }
        assertThat(tenant.rows()).as("%s after %s", tenant, this).isEqualTo(expected);
    }

    static ObjectNode put(Map<String, ObjectNode> rows, String table, String id) {
        return rows.computeIfAbsent(table + "/" + id, key -> (ObjectNode) Response.tree("{'id':'" + id + "'}"));
    }
}
