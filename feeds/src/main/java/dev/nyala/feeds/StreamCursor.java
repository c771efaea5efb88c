package dev.nyala.feeds;

import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a stream has got. Its sink keeps it, with the records that it counts.
 *
 * @param blocks the last published block that is known to be irreversible, and all that were begun
 *     after it
 * @param partial how many records of the last block were published or passed over, if it is not
 *     whole
 * @param inWholeState whether those are a whole state's, where another node has the block's changes
 */
public record StreamCursor(
    Digest chainId, List<Digest> blocks, OptionalLong partial, boolean inWholeState) {
  private static final int VERSION = 1;

  /** After all of the last block. */
  public StreamCursor(Digest chainId, List<Digest> blocks) {
    this(chainId, blocks, OptionalLong.empty(), false);
  }

  static StreamCursor before(Digest chainId) {
    return new StreamCursor(chainId, List.of());
  }

  /** Throws {@link StreamException} if the input is not a cursor. */
  public static StreamCursor parse(Bytes text) {
    try {
      return parse(Json.parse(text));
    } catch (ChainException invalid) {
      throw unreadable(invalid);
    }
  }

  /** Throws {@link StreamException} if the input is not a cursor. */
  public static StreamCursor parse(Json json) {
    try {
      if (json.get("version").int64() != VERSION) {
        throw new StreamException(
            "its cursor is not of format " + VERSION + ". Use the Nyala that wrote it.");
      }
      OptionalLong partial =
          json.has("partial") ? OptionalLong.of(json.get("partial").int64()) : OptionalLong.empty();
      return new StreamCursor(
          json.get("chain_id").digest(),
          json.get("block_ids").list(Json::digest),
          partial,
          json.get("in_whole_state").bool());
    } catch (ChainException invalid) {
      throw unreadable(invalid);
    }
  }

  public static StreamException unreadable(ChainException invalid) {
    return new StreamException(
        "its cursor cannot be read: " + SinkException.quote(invalid.detail()) + ".");
  }

  public Bytes toJson() {
    var out =
        new JsonWriter()
            .beginObject()
            .field("version", VERSION)
            .field("chain_id", chainId)
            .field("block_num", lastNum());
    out.key("block_ids").array(blocks, JsonWriter::text);
    partial.ifPresent(count -> out.field("partial", count));
    if (inWholeState) {
      out.field("in_whole_state", true);
    }
    return out.endObject().toBytes();
  }

  boolean isNew() {
    return blocks.isEmpty();
  }

  public long lastNum() {
    return blocks.getLast().blockNum();
  }

  /** The block to publish or to finish. */
  long nextNum() {
    return partial.isPresent() ? lastNum() : lastNum() + 1;
  }

  /** Whether publishing this block continues the stream. */
  boolean leadsTo(Digest id, @Nullable Digest previous) {
    return isNew() || blocks.getLast().equals(partial.isPresent() ? id : previous);
  }

  /** The cursor after all of a block's records. */
  StreamCursor after(BlockInfo block) {
    long oldest = Math.min(block.irreversibleNum(), block.num());
    Stream<Digest> earlier =
        blocks.stream().filter(id -> id.blockNum() >= oldest && id.blockNum() < block.num());
    return new StreamCursor(chainId, Stream.concat(earlier, Stream.of(block.id())).toList());
  }

  /** The cursor after the first {@code records} records of a block. */
  StreamCursor within(BlockInfo block, long records, boolean isWholeState) {
    return new StreamCursor(chainId, after(block).blocks(), OptionalLong.of(records), isWholeState);
  }

  /** The cursor after a fork has dropped the blocks that follow this one. */
  StreamCursor backTo(Digest id) {
    return new StreamCursor(chainId, List.copyOf(blocks.subList(0, blocks.indexOf(id) + 1)));
  }
}
