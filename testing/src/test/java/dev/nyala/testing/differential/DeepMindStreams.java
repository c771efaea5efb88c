package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.node.audit.ScratchChain;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.deepmind.DeepMindSink;
import dev.nyala.statehistory.deepmind.Destination;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The deep-mind stream of one chain from Nyala or from nodeos, without what may differ. */
final class DeepMindStreams {
  private static final String APPLIED = "DMLOG APPLIED_TRANSACTION ";
  private static final String LOGGING =
      """
      {"appenders": [{"name": "stream", "type": "dmlog", "args": {"file": "dmlog"}, "enabled": true},
                     {"name": "log", "type": "console", "args": {"stream": "std_error"}, "enabled": true}],
       "loggers": [{"name": "deep-mind", "level": "debug", "enabled": true, "appenders": ["stream"]},
                   {"name": "default", "level": "info", "enabled": true, "appenders": ["log"]}]}
      """;

  /** {@code logged} are replayed from the block log, and {@code received} then come one by one. */
  record Blocks(Genesis genesis, List<SignedBlock> logged, List<SignedBlock> received) {
    /** A replayed block is final, so if other blocks follow a log, its own are received too. */
    static Blocks of(Genesis genesis, List<SignedBlock> log, List<SignedBlock> further) {
      return further.isEmpty()
          ? new Blocks(genesis, log, further)
          : new Blocks(
              genesis,
              log.subList(0, 1),
              Stream.concat(log.stream().skip(1), further.stream()).toList());
    }
  }

  private DeepMindStreams() {}

  static List<String> ofNyala(Blocks blocks, Path folder) throws IOException {
    var settings =
        new ChainSettings(
            ReadMode.HEAD, false, Set.of(), Map.of(), true, true, ChainSettings.NO_BLOCK_LIMIT);
    Path file = folder.resolve("dmlog");
    try (var writer = Executors.newSingleThreadExecutor();
        var scratch =
            new ScratchChain(
                settings,
                StandardServices.create(),
                /* executionThreads= */ 2,
                database -> ChainStart.fromGenesis(database, blocks.genesis()));
        var _ =
            DeepMindSink.start(
                scratch.chain(), Destination.of(file), blocks.logged().size(), writer)) {
      Iterator<SignedBlock> log = blocks.logged().listIterator(1);
      scratch.await(
          BlockFeed.applyAll(
              scratch.chain(), () -> log.hasNext() ? log.next() : null, BlockOrigin.LOG_RECHECKED));
      for (SignedBlock block : blocks.received()) {
        assertThat(scratch.await(scratch.chain().offer(block))).isEmpty();
      }
    }
    return read(file);
  }

  static List<String> ofNodeos(Blocks blocks, Path folder)
      throws IOException, InterruptedException {
    Files.writeString(Files.createDirectories(folder).resolve("logging.json"), LOGGING);
    try (Nodeos nodeos =
        Nodeos.serving(
            folder,
            blocks.genesis(),
            blocks.logged(),
            "--deep-mind --contracts-console --api-accept-transactions false --p2p-accept-transactions false")) {
      nodeos.receive(blocks.received());
    }
    return read(folder.resolve("dmlog"));
  }

  static List<String> read(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(DeepMindStreams::comparable).toList();
  }

  /** Sets a trace's elapsed times to zero, and cuts each error down to its code and name. */
  private static String comparable(String line) {
    if (!line.startsWith(APPLIED)) {
      return line;
    }
    int hexStart = line.lastIndexOf(' ') + 1;
    var copy =
        new TraceCopy(new ByteReader(Bytes.fromHex(line.substring(hexStart))), new ByteWriter());
    copy.transaction();
    assertThat(copy.in().remaining()).as("bytes after the trace").isZero();
    return line.substring(0, hexStart) + copy.out().toBytes().toHex();
  }

  private record TraceCopy(ByteReader in, ByteWriter out) {
    private static final int ID_BLOCK_AND_TIME = 40;
    private static final int ACCOUNT_DELTA = 16;

    void transaction() {
      place();
      optional(() -> out.write(ReceiptHeader.read(in)));
      elapsed();
      copy(Long.BYTES + 1);
      list(this::action);
      optional(() -> copy(ACCOUNT_DELTA));
      optional(this::transaction);
      failure();
    }

    private void action() {
      out.writeVarUint32(in.readVarUint32())
          .writeVarUint32(in.readVarUint32())
          .writeVarUint32(in.readVarUint32());
      optional(() -> out.write(ActionReceipt.read(in)));
      out.writeName(in.readName()).write(Action.read(in)).writeBool(in.readBool());
      elapsed();
      out.writeBytes(in.readLargeBytes());
      place();
      list(() -> copy(ACCOUNT_DELTA));
      failure();
      out.writeBytes(in.readLargeBytes());
    }

    private void place() {
      copy(ID_BLOCK_AND_TIME);
      optional(() -> copy(Digest.SIZE));
    }

    private void elapsed() {
      var _ = in.readInt64();
      out.writeInt64(0);
    }

    private void failure() {
      optional(
          () -> {
            out.writeInt64(in.readInt64()).writeBytes(in.readBytes());
            var _ = in.readBytes();
            repeat(in.readVarUint32(), this::skipVariant);
          });
      optional(() -> copy(Long.BYTES));
    }

    private void skipVariant() {
      switch (in.readUint8()) {
        case 0 -> {}
        case 1, 2, 3 -> in.skip(Long.BYTES);
        case 4 -> in.skip(1);
        case 5, 8 -> in.skip((int) in.readVarUint32());
        case 6 -> repeat(in.readVarUint32(), this::skipVariant);
        case 7 ->
            repeat(
                in.readVarUint32(),
                () -> {
                  in.skip((int) in.readVarUint32());
                  skipVariant();
                });
        default -> throw new AssertionError("an error's stack holds a value of no known type");
      }
    }

    private void optional(Runnable value) {
      boolean isPresent = in.readBool();
      out.writeBool(isPresent);
      repeat(isPresent ? 1 : 0, value);
    }

    private void list(Runnable element) {
      long count = in.readVarUint32();
      out.writeVarUint32(count);
      repeat(count, element);
    }

    private static void repeat(long count, Runnable step) {
      LongStream.range(0, count).forEach(_ -> step.run());
    }

    private void copy(int bytes) {
      out.writeRaw(in.readRaw(bytes));
    }
  }
}
