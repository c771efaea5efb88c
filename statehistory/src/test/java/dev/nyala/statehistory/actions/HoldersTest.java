package dev.nyala.statehistory.actions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.statehistory.feed.IndexStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HoldersTest {
  private static final Name ACTIVE = Name.of("active");
  private static final int PERMISSIONS = 20_000;

  /** An entry's 17 bytes of key, and what LMDB adds. Scattered keys leave a third of each page. */
  private static final int BYTES_IN_A_FULL_PAGE = 28;

  @Test
  void aWholeStatesHoldersAreStoredInOrderSoThatPagesAreFull(@TempDir Path folder)
      throws IOException {
    var random = new Random(1);
    try (Database database = Database.inMemory(Tables.SCHEMA);
        BulkLoad load = database.bulkLoad();
        IndexStore store = ActionTables.open(folder, Digest.ZERO)) {
      for (long id = 0; id < PERMISSIONS; id++) {
        Authority holder = Authority.of(new PermissionLevel(new Name(random.nextLong()), ACTIVE));
        load.insert(
            Tables.PERMISSIONS,
            new PermissionRow(id, Name.EMPTY, new Name(id), ACTIVE, TimePoint.EPOCH, holder));
      }
      try (StateView state = database.view(load.commit(new byte[0]))) {
        Holders.addAll(store, state);
      }
      store.commit();
    }
    assertThat(Files.size(folder.resolve("data.mdb")) / PERMISSIONS)
        .isBetween((long) BYTES_IN_A_FULL_PAGE, BYTES_IN_A_FULL_PAGE + 5L);
  }
}
