package dev.nyala.node.dev;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.inspect.Inspector;
import dev.nyala.chain.setup.Edit;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.httpapi.dev.SetupRequest;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Steers a development chain. Every method waits for its result, and so must not be called on the
 * chain's loop.
 *
 * @param isFork whether it stands on another chain, whose system contract would ask for RAM and for
 *     won names; accounts and code then come by edits
 */
public record DevChain(DevSchedule schedule, Waiter waiter, Inspector inspector, boolean isFork) {
  /** A block's timestamp ends in 2068. */
  private static final Instant LATEST_TIME = Instant.parse("2068-01-01T00:00:00Z");

  private static final int MAX_BLOCKS_AT_ONCE = 10_000;

  /** Finality takes three blocks, and a few more during the move to Savanna. */
  private static final int MAX_BLOCKS_TO_FINALITY = 20;

  private static final Duration LIFETIME = Duration.ofMinutes(10);

  /** Waits for the chain's threads, or does their work. */
  public interface Waiter {
    /** Throws what the work failed with. */
    <T> T await(CompletableFuture<T> work);
  }

  public Chain chain() {
    return schedule.producer().chain();
  }

  public BlockState head() {
    return chain().view().head();
  }

  public Instant time() {
    return head().timestamp().toInstant();
  }

  /** Throws {@link IllegalArgumentException} for a count out of range. */
  public void produce(long count) {
    if (count < 1 || count > MAX_BLOCKS_AT_ONCE) {
      throw new IllegalArgumentException(
          "produce 1 to " + MAX_BLOCKS_AT_ONCE + " blocks at a time, not " + count);
    }
    for (long i = 0; i < count; i++) {
      waiter.await(schedule.produce());
    }
  }

  /** Makes blocks until this one is irreversible. */
  void finalizeThrough(long blockNum) {
    for (int made = 0; chain().view().irreversible().blockNum() < blockNum; made++) {
      if (made == MAX_BLOCKS_TO_FINALITY) {
        throw new IllegalStateException("Block " + blockNum + " does not become irreversible");
      }
      produce(1);
    }
  }

  /**
   * Makes one block, at this time. Throws {@link IllegalArgumentException} if the chain cannot go
   * there.
   */
  public void advanceTo(Instant time) {
    if (!time.isAfter(time()) || time.isAfter(LATEST_TIME)) {
      throw new IllegalArgumentException(
          "the time must lie after the head block's, "
              + time()
              + ", and no later than "
              + LATEST_TIME
              + ", which "
              + time
              + " does not");
    }
    waiter.await(schedule.produceAt(time));
  }

  /**
   * A transaction that is valid now, signed with the keys that {@link #creation} gives its
   * authorizers.
   */
  public PackedTransaction sign(List<Action> actions) {
    List<PrivateKey> keys =
        actions.stream()
            .flatMap(action -> action.authorization().stream())
            .map(level -> DevelopmentKeys.of(level.actor()))
            .distinct()
            .toList();
    return PackedTransaction.sign(transactionOf(actions), chain().chainId(), keys);
  }

  private Transaction transactionOf(List<Action> actions) {
    Instant now = Collections.max(List.of(time(), chain().runtime().loop().instant()));
    return Transaction.of(TimePointSec.of(TimePoint.of(now.plus(LIFETIME))), head().id(), actions);
  }

  /**
   * Changes the state as no transaction could, in a block of its own. Throws {@link
   * IllegalArgumentException}, and changes nothing, if the request makes no sense.
   */
  public void setUp(SetupRequest request) {
    waiter.await(schedule.flush());
    try {
      Edit edit;
      try (ChainReader reader = chain().read()) {
        edit = request.toEdit(inspector.abis().in(reader.state()));
      }
      apply(
          edit instanceof Edit.SetContract(var account, var code, var abi)
              ? new Edit.SetContract(account, code.map(inspector.dwarf()::detach), abi)
              : edit);
    } catch (ChainException refusal) {
      if (refusal.isKindOf(ErrorCode.HTTP_REQUEST_FAIL)) {
        throw refusal; // A fork's source has failed, and the request may be right.
      }
      throw new IllegalArgumentException(refusal.detail(), refusal);
    }
  }

  /** Throws the edit's error. */
  public void apply(Edit edit) {
    var unsigned = PackedTransaction.of(transactionOf(List.of(edit.toAction())), List.of());
    ChainException error = waiter.await(schedule.produceWith(unsigned)).error();
    if (error != null) {
      throw error;
    }
  }

  /** Runs a transaction, and puts it in a block if it succeeds. */
  public TransactionResult push(List<Action> actions) {
    TransactionResult result = waiter.await(schedule.producer().pool().submit(sign(actions), true));
    waiter.await(schedule.flush());
    return result;
  }

  /** Throws the transaction's error. */
  void commit(List<Action> actions) {
    ChainException error = actions.isEmpty() ? null : push(actions).error();
    if (error != null) {
      throw error;
    }
  }

  boolean hasAccount(Name account) {
    try (ChainReader reader = chain().read()) {
      return AccountRow.find(reader.state(), account) != null;
    }
  }

  /** The action that makes an account whose own contract may send actions in its name. */
  public static Action creation(Name account) {
    PublicKey key = DevelopmentKeys.of(account).publicKey();
    Authority active = Authority.of(key).withCodeOf(account);
    return new NewAccount(SystemNames.EOSIO, account, Authority.of(key), active)
        .by(SystemNames.EOSIO);
  }

  /** As {@link #creation}, by an edit. Throws its error. */
  public void create(Name account) {
    if (hasAccount(account)) {
      throw ErrorCode.ACCOUNT_NAME_EXISTS.because("account '" + account + "' exists already");
    }
    apply(new Edit.SetContract(account, Optional.empty(), Optional.empty()));
  }

  /**
   * Creates the account if need be, and sets what it lacks of the contract. Returns whether
   * anything changed.
   */
  @CanIgnoreReturnValue
  public boolean deploy(Name account, Contract contract) {
    if (isFork) {
      return replace(account, contract);
    }
    if (!hasAccount(account)) {
      commit(List.of(creation(account)));
    }
    Edit.SetContract lacking = lacking(account, contract);
    var actions = new ArrayList<Action>();
    lacking.code().ifPresent(code -> actions.add(new SetCode(account, 0, 0, code).by(account)));
    lacking.abi().ifPresent(abi -> actions.add(new SetAbi(account, abi).by(account)));
    commit(actions);
    return !actions.isEmpty();
  }

  /** The same by an edit, which needs no key, no RAM and no system contract's consent. */
  @CanIgnoreReturnValue
  public boolean replace(Name account, Contract contract) {
    Edit.SetContract lacking = lacking(account, contract);
    boolean changes = lacking.code().isPresent() || lacking.abi().isPresent();
    if (changes) {
      apply(lacking);
    }
    return changes;
  }

  private Edit.SetContract lacking(Name account, Contract contract) {
    try (ChainReader reader = chain().read()) {
      AccountMetadataRow metadata = AccountMetadataRow.find(reader.state(), account);
      AccountRow row = AccountRow.find(reader.state(), account);
      return new Edit.SetContract(
          account,
          Optional.of(inspector.dwarf().detach(contract.code()))
              .filter(code -> metadata == null || !metadata.codeHash().equals(Digest.of(code))),
          Optional.of(contract.abi()).filter(abi -> row == null || !row.abi().equals(abi)));
    }
  }
}
