package dev.nyala.testing.differential;

import static dev.nyala.wasm.binary.ValueType.I32;
import static dev.nyala.wasm.binary.ValueType.I64;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaWriter;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What a contract stores may fill its memory, and so pass the 20 MiB of other packed bytes. */
@ExtendWith(QuietLogs.class)
class LargeValuesTest {
  private static final Name OWNER = Name.of("owner");
  private static final int PAGES = 330;
  private static final int ROW_BYTES = (20 << 20) + 1;
  private static final int ACTION_BYTES = 10 << 20;

  private final List<SignedBlock> blocks = new ArrayList<>();
  private final ScriptedChain chain = new ScriptedChain(List.of(), blocks::add);

  @TempDir Path folder;

  @Test
  void aLargeRowAndALargeDeferredTransactionPassThroughEveryStore() throws IOException {
    store(true);
    Path file = folder.resolve("snapshot.bin");
    var deltas = new ByteArrayOutputStream();
    try (ChainReader reader = chain.chain().readHead()) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> false);
      DeltaWriter.writeState(reader.state(), deltas);
    }
    try (Database copy =
            Database.open(Tables.SCHEMA, LmdbStore.open(folder.resolve("state")), Runnable::run);
        var input = SnapshotInput.open(file)) {
      ChainStart.fromSnapshot(copy, input);
      try (StateView state = copy.view(copy.checkpointRoot())) {
        assertThat(IntegrityHash.of(state, chain.head())).isEqualTo(chain.integrityHash());
      }
    }
    try (var reader = new DeltaReader(new ByteArrayInputStream(deltas.toByteArray()))) {
      for (String table : List.of(DeltaReader.CONTRACT_ROW, "generated_transaction")) {
        reader.seek(table);
        assertThat(reader.nextRow().data().size()).isGreaterThanOrEqualTo(ROW_BYTES);
      }
    }
  }

  /** nodeos takes the deferred transaction too, but aborts when it has to hash it. */
  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosReachesTheSameHashWithTheRow() throws Exception {
    store(false);
    assertThat(Nodeos.replay(folder, blocks)).contains(chain.integrityHash().toString());
  }

  private void store(boolean defers) {
    chain.push(Actions.newAccount(OWNER));
    chain.push(Actions.setCode(OWNER, contract(defers)));
    chain.push(Action.of(OWNER, "store", OWNER, new ByteWriter()));
    chain.produce();
    // This makes the block irreversible.
    chain.produce();
  }

  /** Its memory holds a transaction of two large actions, which it stores and may send. */
  private static Bytes contract(boolean defers) {
    var module = new ModuleBuilder();
    int store =
        module.addImport(
            "db_store_i64", new FunctionType(List.of(I64, I64, I64, I64, I32, I32), I32));
    int send =
        module.addImport("send_deferred", new FunctionType(List.of(I32, I64, I32, I32, I32), null));
    ByteWriter header =
        new ByteWriter()
            .writeRaw(new byte[12])
            .writeVarUint32(600)
            .writeListSize(0)
            .writeListSize(2);
    ByteWriter action =
        new ByteWriter()
            .writeName(OWNER)
            .writeName(OWNER)
            .writeList(List.of(PermissionLevel.active(OWNER)))
            .writeVarUint32(ACTION_BYTES);
    int start = 64;
    int first = start + header.size();
    int second = first + action.size() + ACTION_BYTES;
    int end = second + action.size() + ACTION_BYTES + 1;

    Code apply = new Code().i32(PAGES).op(Opcodes.MEMORY_GROW, 0).op(Opcodes.DROP);
    write(apply, start, header);
    write(apply, first, action);
    write(apply, second, action);
    apply.get(0).get(0).get(0).get(0).i32(start).i32(ROW_BYTES).call(store).op(Opcodes.DROP);
    if (defers) {
      apply.i32(16).get(0).i32(start).i32(end - start).i32(0).call(send);
    }
    return Bytes.wrap(module.build(List.of(), apply));
  }

  private static void write(Code code, int address, ByteWriter content) {
    byte[] bytes = content.toArray();
    for (int i = 0; i < bytes.length; i++) {
      code.i32(address + i).i32(bytes[i]).access(MemoryOp.I32_STORE8, 0);
    }
  }
}
