package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.json.Key;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Defines the keys and channels that the shared cache uses in Redis, and builds one replica's commands for them.
 *
 * <p>One hash holds version tokens, and an entry's version is made of three of them. An invalidation deletes a token,
 * and the next read stores one that was never used. A token that Redis evicts or loses therefore acts as an
 * invalidation, and invalidations work while Redis is full.
 *
 * <p>This is format 2. Its entries are apart from those of format 1, but the two share the hash, so that during a
 * rolling upgrade each invalidates the other's entries:
 *
 * <ul>
 *   <li>{@code all:RESOURCE} is in every version of both formats, and is deleted to invalidate a resource. To
 *       invalidate some entities, format 2 changes the part after its first semicolon, which only format 1 reads.
 *   <li>{@code lists:RESOURCE} is deleted when format 1 invalidates an entity, so it is in every version here.
 *   <li>{@code idSTRIPE:RESOURCE} is for entries by id, and {@code others:RESOURCE} for the rest.
 * </ul>
 */
final class RedisSchema {
    /** The message that a replica sends to its own inbox. All others there acknowledge an invalidation. */
    static final String HEARTBEAT = "0";

    private static final String PREFIX = "inlay:2:";
    private static final String LEGACY_PREFIX = "inlay:1:";
    private static final String VERSIONS = LEGACY_PREFIX + "versions";
    private static final String LEASES = PREFIX + "leases";
    private static final int STRIPES = 1 << 14;

    /** A replica of Redis may accept writes, and it always accepts {@code PUBLISH}, so its role is read as well. */
    private static final String REQUIRE_PRIMARY = """
            local replication = redis.pcall('INFO', 'replication')
            if type(replication) == 'string' and string.find(replication, 'role:slave') then
              return redis.error_reply('READONLY The server is a replica')
            end
            """;

    /**
     * Finds the leases that still run. If Redis has lost them, the holder {@code ?} stands for any that it had. The
     * script begins with a deletion, because a replica of Redis refuses that, and a full Redis then lets it store too.
     */
    private static final String FIND_LEASES = "local lease = " + Heartbeats.LEASE.toMillis() + "\n" + """
            redis.call('HDEL', KEYS[2], '')
            local time = redis.call('TIME')
            local now = time[1] * 1000 + math.floor(time[2] / 1000)
            redis.call('HSETNX', KEYS[2], '?', now + lease)
            local leases, holders, left = redis.call('HGETALL', KEYS[2]), {}, 0
            for i = 1, #leases, 2 do
              local holder, rest = leases[i], leases[i + 1] + 1 - now
              if rest <= 0 and holder ~= '?' then
                redis.call('HDEL', KEYS[2], holder)
              elseif rest > 0 and holder ~= ARGV[1] then
                holders[#holders + 1], left = holder, math.max(left, math.min(rest, lease))
              end
            end
            """;

    /**
     * Resets the tokens after a restart or a failover, since the server may hold tokens from before an invalidation.
     */
    private static final String JOIN = REQUIRE_PRIMARY + """
            local info = redis.pcall('INFO', 'server')
            local run = type(info) == 'string' and string.match(info, 'run_id:(%x+)') or ''
            if ARGV[1] == 'afresh' or redis.call('HGET', KEYS[1], 'run') ~= run then
              redis.call('UNLINK', KEYS[1])
              redis.call('HSET', KEYS[1], 'run', run)
            end
            return 1""";

    private static final String BEAT = REQUIRE_PRIMARY + FIND_LEASES + """
            if ARGV[2] == 'leased' then
              redis.call('HSET', KEYS[2], ARGV[1], now + lease)
            end
            return redis.call('PUBLISH', ARGV[3], ARGV[4])""";

    private static final String READ = """
            local tokens, out, bytesLeft = {}, {}, tonumber(ARGV[1])
            local function token(field)
              if not tokens[field] then
                tokens[field] = redis.call('HGET', KEYS[1], field)
                if not tokens[field] then
                  redis.call('HSET', KEYS[1], field, ARGV[2])
                  tokens[field] = ARGV[2]
                end
              end
              return tokens[field]
            end
            local whole = string.match(token('all:' .. ARGV[3]), '^[^;]*;') .. token('lists:' .. ARGV[3])
            for i = 3, #KEYS do
              local version = whole .. token(ARGV[i + 1])
              local value, left = bytesLeft > 0 and redis.pcall('GET', KEYS[i]), 0
              if type(value) == 'string' and string.sub(value, 1, #version) == version then
                value, left = string.sub(value, #version + 1), redis.call('PTTL', KEYS[i])
                bytesLeft = bytesLeft - #value
              end
              out[#out + 1] = version
              out[#out + 1] = left > 0 and value or ''
              out[#out + 1] = left
            end
            return out""";

    private static final String WRITE = """
            local all, lists = unpack(redis.call('HMGET', KEYS[1], 'all:' .. ARGV[1], 'lists:' .. ARGV[1]))
            local whole = all and lists and string.match(all, '^[^;]*;') .. lists
            for i = 3, #KEYS do
              local field, version, value, millis = unpack(ARGV, 4 * i - 10, 4 * i - 7)
              local part = redis.call('HGET', KEYS[1], field)
              if tonumber(millis) <= 0 then
                redis.call('DEL', KEYS[i])
              elseif whole and part and whole .. part == version then
                redis.call('SET', KEYS[i], version .. value, 'PX', millis)
              end
            end
            return 1""";

    /** Replicas of this format listen on both channels, so the difference is those that know only format 1. */
    private static final String INVALIDATE = FIND_LEASES + """
            for i = 7, #ARGV, 2 do
              local token = ARGV[i] == 'change' and redis.call('HGET', KEYS[1], ARGV[i + 1])
              redis.call('HDEL', KEYS[1], ARGV[i + 1])
              if token then
                redis.call('HSET', KEYS[1], ARGV[i + 1], string.match(token, '^[^;]*;') .. ARGV[2])
              end
            end
            local legacy = redis.call('PUBLISH', ARGV[3], ARGV[4]) - redis.call('PUBLISH', ARGV[5], ARGV[6])
            return {holders, left, legacy}""";

    private final String database;
    private final String replica;

    /** Redis shares channels between its databases, so their names include the database to keep fleets apart. */
    RedisSchema(String url, String replica) {
        String path = URI.create(url).getPath().replace("/", "");
        this.database = path.isEmpty() ? "0" : path;
        this.replica = replica;
    }

    List<String> subscriptions() {
        return List.of(invalidationChannel(), legacyChannel(), inbox(replica));
    }

    String invalidationChannel() {
        return PREFIX + database + ":invalidations";
    }

    /** Returns the channel of invalidations in format 1. */
    String legacyChannel() {
        return LEGACY_PREFIX + database + ":drops";
    }

    private String inbox(String owner) {
        return LEGACY_PREFIX + database + ":to:" + owner;
    }

    Request sendTo(String other, String text) {
        return Request.cmd(Command.PUBLISH).arg(inbox(other)).arg(text);
    }

    /** Builds the command that a replica sends when it connects. {@code invalidateAll} invalidates every entry. */
    Request join(boolean invalidateAll) {
        return script(JOIN, List.of()).arg(invalidateAll ? "afresh" : "along");
    }

    Request heartbeat(boolean leased) {
        return script(BEAT, List.of())
                .arg(replica)
                .arg(leased ? "leased" : "unleased")
                .arg(inbox(replica))
                .arg(HEARTBEAT);
    }

    Request leave() {
        return Request.cmd(Command.HDEL).arg(LEASES).arg(replica);
    }

    /** {@code number} must be one that this replica has not used before. */
    Request read(String resource, List<RemoteCache.Slot> slots, long number) {
        Request request = script(READ, slots)
                .arg(RemoteCache.MAX_BATCH_BYTES)
                .arg(token(number))
                .arg(resource);
        slots.forEach(slot -> request.arg(field(resource, slot.id())));
        return request;
    }

    static List<RemoteCache.Content> contents(Response reply) {
        List<RemoteCache.Content> contents = new ArrayList<>(reply.size() / 3);
        for (int i = 0; i < reply.size(); i += 3) {
            contents.add(new RemoteCache.Content(
                    reply.get(i).toString(),
                    reply.get(i + 1).toBuffer(),
                    reply.get(i + 2).toLong()));
        }
        return contents;
    }

    Request write(String resource, Map<RemoteCache.Slot, RemoteCache.Content> contents) {
        Request request = script(WRITE, contents.keySet()).arg(resource);
        contents.forEach((slot, content) -> request.arg(field(resource, slot.id()))
                .arg(content.version())
                .arg(content.value())
                .arg(content.millis()));
        return request;
    }

    Request invalidate(InvalidationMessage message) {
        Request request = script(INVALIDATE, List.of())
                .arg(replica)
                .arg(token(message.number()))
                .arg(legacyChannel())
                .arg(message.encodeLegacy())
                .arg(invalidationChannel())
                .arg(message.encode());
        for (String resource : message.invalidation().resources()) {
            List<Key> ids = message.invalidation().entities().get(resource);
            request.arg(ids == null ? "delete" : "change").arg("all:" + resource);
            if (ids != null) {
                request.arg("delete").arg(field(resource, null));
                ids.forEach(id -> request.arg("delete").arg(field(resource, id)));
            }
        }
        return request;
    }

    /** Reads the reply to {@link #invalidate}. */
    static InvalidationAcks.Receipt receipt(Response reply) {
        Set<String> holders = new HashSet<>();
        reply.get(0).forEach(holder -> holders.add(holder.toString()));
        return new InvalidationAcks.Receipt(
                holders, Duration.ofMillis(reply.get(1).toLong()), reply.get(2).toInteger());
    }

    private static Request script(String source, Collection<RemoteCache.Slot> slots) {
        Request request = Request.cmd(Command.EVAL)
                .arg(source)
                .arg(2 + slots.size())
                .arg(VERSIONS)
                .arg(LEASES);
        slots.forEach(slot -> request.arg(PREFIX + slot.name()));
        return request;
    }

    private String token(long number) {
        return replica + number + ";";
    }

    /**
     * Returns the token field of an id's stripe. It uses CRC32, because a key's hash code differs between processes.
     */
    private static String field(String resource, @Nullable Key id) {
        if (id == null) {
            return "others:" + resource;
        }
        CRC32 hash = new CRC32();
        hash.update(id.toBytes());
        return "id" + hash.getValue() % STRIPES + ":" + resource;
    }
}
