package dev.nyala.node.dev;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chainbase.Database;
import dev.nyala.config.Settings;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import java.nio.file.Files;

/**
 * Gives a chain that began from another's snapshot an id of its own. A signature covers the id, so
 * what is signed for the copy is then worthless on the original.
 */
final class ForkIdentity {
  private ForkIdentity() {}

  /** The state goes last: until it has changed, another try comes to the same id. */
  static void assign(Database database, Settings settings) {
    Digest source = ChainStart.of(database).orElseThrow().chainId();
    Digest own = Fork.chainIdOfCopy(source);
    Folders folders = Folders.of(settings);
    var log = new FilePair(folders.blocks(), BlockLog.NAME);
    if (Files.exists(log.log())) {
      StorageException.running(log.log(), () -> LogWriter.reassign(log, own));
    }
    ReversibleJournal.reassign(folders.reversible(), own);
    HistoryServices.reassign(settings, source, own);
    ChainStart.reassign(database, own);
  }
}
