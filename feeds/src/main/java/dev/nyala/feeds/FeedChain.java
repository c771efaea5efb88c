package dev.nyala.feeds;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The chain whose cursors a feed continues. A copy of a chain that was given an id of its own goes
 * on with the feeds that it had until then. Any other copy is refused the original's.
 *
 * @param formerId what the chain was called when this feed's folder was made, if that has changed
 */
public record FeedChain(Digest id, Optional<Digest> formerId) {
  private static final String FORMER_ID = "former-chain-id";

  /** For the feed that has this folder. */
  public static FeedChain in(Path folder, Digest id) {
    Path file = folder.resolve(FORMER_ID);
    if (!Files.exists(file)) {
      return new FeedChain(id, Optional.empty());
    }
    byte[] former = StorageException.getting(file, () -> Files.readAllBytes(file));
    if (former.length != Digest.SIZE) {
      throw new StorageException(file, "is not a chain id. Restore it, or delete it.");
    }
    return new FeedChain(id, Optional.of(Digest.fromBytes(former)));
  }

  /** Gives the feed that has this folder, if there is one, to a chain that has changed its id. */
  public static void reassign(Path folder, Digest formerId, Digest id) {
    if (Files.isDirectory(folder)) {
      Path file = folder.resolve(FORMER_ID);
      StorageException.running(file, () -> DurableFiles.replace(file, formerId.toArray()));
      IndexStore.reassign(folder, id);
    }
  }

  /** Throws {@link StreamException} if the cursor is another chain's. */
  public void requireOurs(StreamCursor cursor) {
    if (!cursor.chainId().equals(id) && !formerId.equals(Optional.of(cursor.chainId()))) {
      throw new StreamException("it holds the data of another chain, " + cursor.chainId() + ".");
    }
  }

  /** The same cursor under today's id, which its next commit stores. */
  StreamCursor adopt(StreamCursor cursor) {
    requireOurs(cursor);
    return new StreamCursor(id, cursor.blocks(), cursor.partial(), cursor.inWholeState());
  }
}
