package dev.inlay.gateway.internal.warmup;

import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The JSON of the sample service. It has every kind of value, because the JIT compiler omits what it has not seen. */
final class SampleRows {
    static final int USERS = 50;
    static final int TEAMS = 12;

    private static final String[] NOTES = {
        "\"short\"",
        "\"a longer note, of the kind that people write about an order\"",
        "\"one of middling length\"",
        "\"café \\\"quoted\\\" \\u00e9\\n\"",
        "null",
        "\"\"",
        "\"https://shop.example/notes?page=2\""
    };

    private SampleRows() {}

    static String userId(int number) {
        return "U01JB" + "0".repeat(19) + (100 + number);
    }

    static String order(int number) {
        return "{\"id\":" + (number % 2 == 0 ? "\"P01JB" + (1_000_000_007L * number) + "\"" : number * 37)
                + ",\"name\":\"Order " + number + "\",\"owner_id\":\"" + userId(number * 7 % USERS)
                + "\",\"team_id\":" + (number % 17 == 16 ? "null" : number % TEAMS)
                + ",\"total\":" + (number * 37.25 - 40) + details(number) + "}";
    }

    static String user(int number) {
        return "{\"id\":\"" + userId(number) + "\",\"name\":\"User " + number + "\",\"email\":\"user" + number
                + "@example.com\"" + details(number) + "}";
    }

    static String team(int number) {
        return "{\"id\":" + number + ",\"name\":\"Team " + number + "\",\"lead_id\":\"" + userId(number) + "\""
                + details(number) + "}";
    }

    private static String details(int number) {
        return String.format(
                Locale.ROOT,
                ",\"status\":\"%s\",\"created_at\":\"20%d-03-14T10:15:30Z\",\"public\":%b,\"tags\":%s,\"note\":%s%s",
                number % 3 == 0 ? "active" : "pending",
                10 + number % 15,
                number % 2 == 0,
                number % 5 == 4 ? "[]" : "[\"amber\",\"birch\"]",
                NOTES[number % NOTES.length],
                number % 11 == 10 ? ", \"shipping_address_of_record\": {\"zip\": 1e3, \"lines\": [{}]}\n" : "");
    }

    static String array(IntStream numbers, IntFunction<String> row) {
        return numbers.mapToObj(row).collect(Collectors.joining(",", "[", "]"));
    }

    static String page(int[] numbers, IntFunction<String> row) {
        return "{\"count\":" + numbers.length + (numbers.length % 2 == 0 ? "" : ",\"next\":null") + ",\"results\":"
                + array(IntStream.of(numbers), row) + "}";
    }
}
