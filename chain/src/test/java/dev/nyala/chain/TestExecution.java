package dev.nyala.chain;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.NOW;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.keyOf;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.action.ContractRunner;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.schedule.ValidatorSelection;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.system.NativeActions;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.LinearMemory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Executes transactions in the block after {@link TestState#HEAD}, with contracts in Java. */
public final class TestExecution implements ContractRunner {
  /** The block, under DPoS. */
  public static final PendingBlockInfo DPOS_BLOCK =
      blockInfo(new PendingBlockInfo.Dpos(1, ProducerAuthoritySchedule.EMPTY, false));

  private final WritableState state;
  private final Map<Name, Consumer<ActionContext>> contracts = new HashMap<>();
  private final LinearMemory memory = new LinearMemory();

  private ValidatorSelection validators = ValidatorSelection.AS_PROPOSED;
  private int transactions;

  public TestExecution(WritableState state) {
    this.state = state;
  }

  /** Null stands for Savanna. */
  public static PendingBlockInfo blockInfo(PendingBlockInfo.Dpos dpos) {
    BlockState head = TestState.HEAD;
    return new PendingBlockInfo(
        2, NOW, head.header(), head.id(), null, head.activeSchedule(), List.of(), dpos);
  }

  /** The default policy, with no traces and no console. */
  public static BlockOptions options(BlockMode mode) {
    return new BlockOptions(mode, ProducerPolicy.DEFAULT, false, false, new Interruption());
  }

  /** Runs one of Alice's actions on a new chain, and throws whatever refuses it. */
  public static void inAction(Consumer<ActionContext> contract) {
    var execution = new TestExecution(TestState.create());
    execution.deploy(ALICE, contract);
    succeeded(execution.push(execution.start(BlockMode.PRODUCING), action(ALICE, "run", "alice")));
  }

  @CanIgnoreReturnValue
  public static TransactionResult succeeded(TransactionResult result) {
    if (result.error() != null) {
      throw result.error();
    }
    return result;
  }

  /** Counts for the blocks that are started from now on. */
  public void activate(Feature feature) {
    ProtocolStateRow row = ProtocolStateRow.of(state);
    var active = new ArrayList<>(row.activatedProtocolFeatures());
    active.add(new ProtocolStateRow.Activation(feature.digest(), 1));
    state.update(
        Tables.PROTOCOL_STATE,
        new ProtocolStateRow(
            active, List.of(), row.whitelistedIntrinsics(), row.numSupportedKeyTypes()));
  }

  public void selectValidators(ValidatorSelection selection) {
    validators = selection;
  }

  public void deploy(Name account, Consumer<ActionContext> contract) {
    contracts.put(account, contract);
    AccountMetadataRow row = AccountMetadataRow.require(state, account);
    Digest codeHash = Digest.of(Bytes.ofUtf8(account.toString()));
    state.update(Tables.ACCOUNT_METADATA, row.afterSetCode(codeHash, TimePoint.EPOCH));
  }

  /** Starts a DPoS block with the default policy, traces and a console. */
  public PendingBlock start(BlockMode mode) {
    return start(mode, DPOS_BLOCK);
  }

  public PendingBlock start(BlockMode mode, PendingBlockInfo info) {
    return PendingBlock.start(
        StandardServices.create(
            FeatureCatalog.DEFAULT, new SteppingClock(), this, new NativeActions(), validators),
        state,
        new ScratchMemory(Path.of("unused"), Long.MAX_VALUE),
        info,
        new BlockOptions(mode, ProducerPolicy.DEFAULT, true, true, new Interruption()));
  }

  /** Each has an id of its own. */
  public PackedTransaction transaction(Action... actions) {
    TimePointSec expiration = TimePointSec.of(NOW.toTimePoint()).plusSeconds(++transactions);
    return PackedTransaction.of(
        Transaction.of(expiration, TestState.HEAD.id(), List.of(actions)), List.of());
  }

  /** Pushes a transaction with the active keys of its actors, for a bill of 100 us. */
  public TransactionResult push(PendingBlock block, Action... actions) {
    var keys = new HashSet<PublicKey>();
    for (Action action : actions) {
      action.authorization().forEach(level -> keys.add(keyOf(level.actor().toString())));
    }
    return block.push(transaction(actions), keys, CpuBudget.billed(100));
  }

  @Override
  public void run(ActionContext context, AccountMetadataRow receiver) {
    memory.reset(1, 1);
    context.setMemory(memory);
    contracts.get(receiver.name()).accept(context);
  }

  @Override
  public void validate(ActionContext context, Bytes code) {
    throw new AssertionError("These tests deploy Java, not WebAssembly");
  }
}
