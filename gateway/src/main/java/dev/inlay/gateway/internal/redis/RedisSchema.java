package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.json.Key;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Defines the keys and channels that the shared cache uses in Redis, and builds the commands for them.
 *
 * <p>One hash holds a version token for each resource, for its lists, and for each stripe of its ids. An entry's
 * version is two of these tokens. An invalidation deletes a token, and the next read stores one that was never used. A
 * token that Redis evicts or loses therefore acts as an invalidation, and invalidations work while Redis is full.
 */
final class RedisSchema {
    /** The number changes with the format, so that two releases never misread each other's entries. */
    private static final String PREFIX = "inlay:1:";

    private static final String VERSIONS = PREFIX + "versions";
    private static final int STRIPES = 256;

    /**
     * Resets the tokens after a restart or a failover, since the server may hold tokens from before an invalidation.
     */
    private static final String JOIN = """
            local info = redis.pcall('INFO', 'server')
            local run = type(info) == 'string' and string.match(info, 'run_id:(%x+)') or ''
            if ARGV[1] == 'afresh' or redis.call('HGET', KEYS[1], 'run') ~= run then
              redis.call('DEL', KEYS[1])
              redis.call('HSET', KEYS[1], 'run', run)
            end
            return 1""";

    private static final String READ = """
            local tokens, out, room = {}, {}, tonumber(ARGV[1])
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
            for i = 2, #KEYS do
              local version = token(ARGV[3]) .. token(ARGV[i + 2])
              local value, left = room > 0 and redis.pcall('GET', KEYS[i]), 0
              if type(value) == 'string' and string.sub(value, 1, #version) == version then
                value, left = string.sub(value, #version + 1), redis.call('PTTL', KEYS[i])
                room = room - #value
              end
              out[#out + 1] = version
              out[#out + 1] = left > 0 and value or ''
              out[#out + 1] = left
            end
            return out""";

    private static final String WRITE = """
            local whole = redis.call('HGET', KEYS[1], ARGV[1])
            for i = 2, #KEYS do
              local field, version, value, millis = unpack(ARGV, 4 * i - 6, 4 * i - 3)
              local part = redis.call('HGET', KEYS[1], field)
              if tonumber(millis) <= 0 then
                redis.call('DEL', KEYS[i])
              elseif whole and part and whole .. part == version then
                redis.call('SET', KEYS[i], version .. value, 'PX', millis)
              end
            end
            return 1""";

    private static final String INVALIDATE = """
            for i = 3, #ARGV do
              redis.call('HDEL', KEYS[1], ARGV[i])
            end
            return redis.call('PUBLISH', ARGV[1], ARGV[2])""";

    private final String channels;

    /** Redis shares channels between its databases, so their names include the database to keep fleets apart. */
    RedisSchema(String url) {
        String database = URI.create(url).getPath().replace("/", "");
        this.channels = PREFIX + (database.isEmpty() ? "0" : database) + ":";
    }

    /** Returns the channel to which all replicas subscribe. */
    String invalidationChannel() {
        return channels + "drops";
    }

    /** Returns the channel to which only this replica subscribes. */
    String inbox(String replica) {
        return channels + "to:" + replica;
    }

    Request publishToInbox(String replica, long number) {
        return Request.cmd(Command.PUBLISH).arg(inbox(replica)).arg(number);
    }

    /** Builds the command that a replica sends when it connects. {@code invalidateAll} invalidates every entry. */
    Request join(boolean invalidateAll) {
        return script(JOIN, List.of()).arg(invalidateAll ? "afresh" : "along");
    }

    Request read(String resource, List<RemoteCache.Slot> slots, String unusedToken) {
        Request request = script(READ, slots)
                .arg(RemoteCache.MAX_BATCH_BYTES)
                .arg(unusedToken)
                .arg(resourceField(resource));
        slots.forEach(slot -> request.arg(stripeField(resource, slot.id())));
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
        Request request = script(WRITE, contents.keySet()).arg(resourceField(resource));
        contents.forEach((slot, content) -> request.arg(stripeField(resource, slot.id()))
                .arg(content.version())
                .arg(content.value())
                .arg(content.millis()));
        return request;
    }

    /** Builds an invalidation command. Its reply is the number of subscribers that were sent the message. */
    Request invalidate(InvalidationMessage message) {
        Request request =
                script(INVALIDATE, List.of()).arg(invalidationChannel()).arg(message.encode());
        for (String resource : message.resources()) {
            if (message.id() == null) {
                request.arg(resourceField(resource));
            } else {
                request.arg(stripeField(resource, message.id())).arg(stripeField(resource, null));
            }
        }
        return request;
    }

    private static Request script(String source, Collection<RemoteCache.Slot> slots) {
        Request request =
                Request.cmd(Command.EVAL).arg(source).arg(1 + slots.size()).arg(VERSIONS);
        slots.forEach(slot -> request.arg(PREFIX + slot.name()));
        return request;
    }

    private static String resourceField(String resource) {
        return "all:" + resource;
    }

    /**
     * Returns the token field of an id's stripe. It uses CRC32, because a key's hash code differs between processes.
     */
    private static String stripeField(String resource, @Nullable Key id) {
        if (id == null) {
            return "lists:" + resource;
        }
        CRC32 hash = new CRC32();
        hash.update(id.toBytes());
        return hash.getValue() % STRIPES + ":" + resource;
    }
}
