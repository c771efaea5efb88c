package dev.nyala.feeds;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The chain whose cursors a feed continues. A copy of a chain that was given an id of its own goes
 * on with the feeds that it had until then. Any other copy is refused the original's.
 *
 * @param formerIds what the chain was called since this feed's folder was made
 */
public record FeedChain(Digest id, List<Digest> formerIds) {
  private static final String FORMER_IDS = "former-chain-ids";

  /** For the feed that has this folder. */
  public static FeedChain in(Path folder, Digest id) {
    Path file = folder.resolve(FORMER_IDS);
    if (!Files.exists(file)) {
      return new FeedChain(id, List.of());
    }
    byte[] former = StorageException.getting(file, () -> Files.readAllBytes(file));
    if (former.length % Digest.SIZE != 0) {
      throw new StorageException(file, "is not a list of chain ids. Restore it, or delete it.");
    }
    return new FeedChain(
        id,
        IntStream.range(0, former.length / Digest.SIZE)
            .mapToObj(each -> Digest.fromBytes(former, each * Digest.SIZE))
            .toList());
  }

  /** Gives the feed that has this folder, if there is one, to a chain that has changed its id. */
  public static void reassign(Path folder, Digest formerId, Digest id) {
    if (Files.isDirectory(folder)) {
      var ids = new ByteWriter();
      in(folder, id).formerIds.forEach(ids::writeDigest);
      byte[] content = ids.writeDigest(formerId).toArray();
      Path file = folder.resolve(FORMER_IDS);
      StorageException.running(file, () -> DurableFiles.replace(file, content));
      IndexStore.reassign(folder, id);
    }
  }

  /** Throws {@link StreamException} if the cursor is another chain's. */
  public void requireOurs(StreamCursor cursor) {
    if (!cursor.chainId().equals(id) && !formerIds.contains(cursor.chainId())) {
      throw new StreamException("it holds the data of another chain, " + cursor.chainId() + ".");
    }
  }

  /** The same cursor under today's id, which its next commit stores. */
  StreamCursor adopt(StreamCursor cursor) {
    requireOurs(cursor);
    return new StreamCursor(id, cursor.blocks(), cursor.partial(), cursor.inWholeState());
  }
}
