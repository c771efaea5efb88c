package dev.nyala.testing.scripted;

import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.wasm.binary.ValueType.I32;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.Opcodes;
import dev.nyala.wasm.kit.Code;
import dev.nyala.wasm.kit.ModuleBuilder;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Rules at edges that no conformance case reaches. */
@ExtendWith(QuietLogs.class)
class TransactionRulesTest {
  private static final Name ALICE = Name.of("alice");

  private final ScriptedChain chain = new ScriptedChain(List.of(), _ -> {});

  @Test
  void theMostNetOfABlockIsUnsigned() {
    chain.allowFeatures();
    var parameters = new ByteWriter();
    ChainConfig.DEFAULT.with(ChainParameter.MAX_BLOCK_NET_USAGE, 3L << 62).writeV0(parameters);
    chain.push(Actions.bios("setparams", parameters));
    chain.produce();
    chain.push(Actions.newAccount(ALICE));
    assertThat(chain.pending().pending().netLeft()).isPositive();
  }

  @Test
  void overlappingBuffersAreReportedBeforeALackOfPrivilege() {
    chain.activateAllFeatures();
    chain.push(Actions.newAccount(ALICE));
    assertRefused(ErrorCode.WASM, () -> callGetParameters(7));
    assertRefused(ErrorCode.UNACCESSIBLE_API, () -> callGetParameters(8));
  }

  /** The ids take the first eight bytes of memory. */
  private void callGetParameters(int buffer) {
    var module = new ModuleBuilder();
    int get =
        module.addImport(
            "get_parameters_packed", new FunctionType(List.of(I32, I32, I32, I32), I32));
    Code apply = new Code().i32(0).i32(8).i32(buffer).i32(8).call(get).op(Opcodes.DROP);
    Action deploy = Actions.setCode(ALICE, Bytes.wrap(module.build(List.of(), apply)));
    chain.push(deploy, Action.of(ALICE, "run", ALICE, new ByteWriter()));
  }
}
