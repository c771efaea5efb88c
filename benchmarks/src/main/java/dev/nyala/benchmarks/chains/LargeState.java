package dev.nyala.benchmarks.chains;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;

/** A snapshot of the live chain, with a token balance for each of millions of scopes. */
public final class LargeState {
  private static final Name TOKEN = Name.of("eosio.token");
  private static final Asset BALANCE = new Asset(10_000, Symbol.of("4,SYS"));
  private static final int SCOPES_PER_STEP = 20_000;
  private static final long SCATTER = 2_654_435_761L;

  private LargeState() {}

  /** Holders come in no order of their names, as on a real chain. */
  public static Name scope(long number) {
    return Workload.numbered("hold", number * SCATTER % (1L << 32));
  }

  /**
   * Makes it under the folder, unless an earlier run has. A balance takes two rows: its table's,
   * and its own.
   */
  public static Path snapshot(Path work, Contracts contracts, long rows) throws IOException {
    Path file = work.resolve("rows-" + rows + ".bin");
    if (!Files.exists(file)) {
      try (var chain = new ChainMaker(work.resolve("rows"))) {
        var boot = new Boot(chain, contracts);
        boot.start(1);
        boot.addUsers(Workload.USERS);
        for (long first = 0; first < rows / 2; first += SCOPES_PER_STEP) {
          LongStream scopes = LongStream.range(first, Math.min(rows / 2, first + SCOPES_PER_STEP));
          chain.tamper(state -> scopes.forEach(number -> addBalance(state, scope(number))));
        }
        chain.writeSnapshot(file);
      }
    }
    return file;
  }

  private static void addBalance(StateLayer state, Name scope) {
    long tableId = state.nextId(Tables.CONTRACT_TABLES);
    state.insert(
        Tables.CONTRACT_TABLES,
        new ContractTableRow(tableId, TOKEN, scope, Name.of("accounts"), TOKEN, 1));
    state.insert(
        Tables.CONTRACT_ROWS,
        new ContractRow(
            tableId,
            BALANCE.symbol().code().bits(),
            TOKEN,
            new ByteWriter().writeAsset(BALANCE).toBytes()));
  }
}
