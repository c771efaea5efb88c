package dev.nyala.testing;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.inspect.ActionTree;
import dev.nyala.chain.inspect.Inspection;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.httpapi.dev.SetupRequest;
import dev.nyala.node.dev.BootSequence;
import dev.nyala.node.dev.Contract;
import dev.nyala.node.dev.DevChain;
import dev.nyala.node.dev.InMemoryChain;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A chain of its own in memory, like that of {@code nyala dev}: every protocol feature, Savanna,
 * {@code eosio.token}, and alice, bob, carol, dave and erin with 1000000.0000 SYS each.
 *
 * <p>It has no threads, ports or files. Time begins on 1 January 2030 and moves only with blocks,
 * half a second for each. Every transaction gets a block. No signatures are needed: a call is taken
 * to be signed by those it names. Use one from one thread at a time; separate chains can run in
 * parallel.
 *
 * <p>Mistakes in the test, such as an unknown action or malformed data, throw {@link
 * IllegalArgumentException}.
 */
public final class TestChain implements AutoCloseable {

  private static final Duration ABI_TIME = Duration.ofSeconds(10);
  private static final long QUERY_MICROS = 1_000_000;

  private final InMemoryChain memory;
  private final AbiCache abis = new AbiCache(ABI_TIME);

  private TestChain(InMemoryChain memory) {
    this.memory = memory;
  }

  /** Boots a new chain. */
  public static TestChain start() {
    return new TestChain(InMemoryChain.fromGenesis(InMemoryChain.START));
  }

  /**
   * Goes on from any chain's snapshot, at its time and with its accounts. The whole state has to
   * fit in the heap.
   */
  public static TestChain fromSnapshot(Path snapshot) {
    return asTestMistake(() -> new TestChain(InMemoryChain.fromSnapshot(snapshot)));
  }

  /**
   * Goes on from a running chain, at its time and with its accounts. State is fetched as it is
   * first read, and nothing but reads is sent. A row that cannot be had fails the call that needs
   * it.
   */
  public static TestChain fork(Source source) {
    return asTestMistake(() -> new TestChain(InMemoryChain.forking(source.open())));
  }

  /**
   * Creates accounts with no limits on resources, whose own contracts may send inline actions for
   * them.
   */
  public void createAccounts(String... names) {
    List<Name> accounts = asTestMistake(() -> Stream.of(names).map(Name::of).toList());
    if (!memory.dev().isFork()) {
      run(accounts.stream().map(DevChain::creation).toList());
      return;
    }
    try {
      accounts.forEach(memory.dev()::create);
    } catch (ChainException refusal) {
      throw new TransactionFailedException(refusal, "");
    }
  }

  /**
   * Sets an account's code and ABI, and creates the account if need be.
   *
   * @param contract a {@code .wasm} file, or a folder with one; its ABI is the {@code .abi} file of
   *     the same name
   * @throws TransactionFailedException if the chain refuses the contract
   */
  public void deploy(String account, Path contract) {
    deploy(account, contractAt(contract, account));
  }

  /** The same from memory, with the ABI as JSON text. */
  public void deploy(String account, byte[] wasm, String abi) {
    deploy(account, asTestMistake(() -> Contract.of(Bytes.copyOf(wasm), Bytes.ofUtf8(abi))));
  }

  private void deploy(String account, Contract contract) {
    Name name = asTestMistake(() -> Name.of(account));
    try {
      memory.dev().deploy(name, contract);
    } catch (ChainException refusal) {
      throw new TransactionFailedException(refusal, "");
    }
  }

  /**
   * Runs the calls as one transaction, in a block of its own.
   *
   * @throws TransactionFailedException if it fails, which changes nothing
   */
  @CanIgnoreReturnValue
  public Receipt push(Call... calls) {
    return run(actionsOf(calls));
  }

  /**
   * Runs a call as a read-only transaction, which takes no authorization and makes no block.
   *
   * @throws TransactionFailedException if it fails, or tries to write
   */
  public Receipt query(Call call) {
    return receiptOf(
        new TransientTransactions(chain(), true)
            .query(
                PackedTransaction.of(memory.dev().sign(actionsOf(call)).transaction(), List.of()),
                ProducerPolicy.DEFAULT,
                QUERY_MICROS));
  }

  /**
   * A table's rows in the order of their primary keys, decoded by the contract's ABI.
   *
   * @param scope a name, a symbol code such as {@code SYS}, or a number that is no name, such as
   *     {@code 012} for 12
   */
  public List<Value> rows(String contract, String scope, String table) {
    return asTestMistake(
        () -> {
          try (ChainReader reader = chain().read()) {
            Name code = Name.of(contract);
            Abi abi = abiOf(reader, code);
            String type =
                required(
                    abi.tableType(Name.of(table)),
                    "the ABI of " + contract + " has no table " + table);
            ContractTableRow found =
                reader
                    .state()
                    .get(
                        Tables.CONTRACT_TABLES,
                        ContractTableRow.key(code, scopeOf(scope), Name.of(table)));
            var rows = new ArrayList<Value>();
            if (found != null) {
              reader
                  .state()
                  .ascending(Tables.CONTRACT_ROWS, KeyRange.prefix(found.rowPrefix()))
                  .forEach(row -> rows.add(Value.of(out -> abi.write(out, type, row.value()))));
            }
            return List.copyOf(rows);
          }
        });
  }

  /** An account's balances with {@code eosio.token}, such as {@code 1.0000 SYS}. */
  public List<String> balances(String account) {
    return rows(BootSequence.TOKEN.toString(), account, "accounts").stream()
        .map(row -> row.get("balance").asText())
        .toList();
  }

  /**
   * Adds or replaces a row, without asking the contract. Like the other ways to set state, it makes
   * a block, and lets the payer's RAM quota grow by what it adds.
   */
  public void setRow(String contract, String scope, String table, Row row) {
    setUp(() -> row.toRequest(Name.of(contract), numberOf(scope), Name.of(table)));
  }

  /**
   * Removes a row with its secondary keys.
   *
   * @param key its primary key: a number, a name or a symbol code
   */
  public void deleteRow(String contract, String scope, String table, String key) {
    setUp(
        () -> new SetupRequest.DeleteRow(Name.of(contract), numberOf(scope), Name.of(table), key));
  }

  /** Sets a balance with {@code eosio.token}, such as {@code 1.0000 SYS}. The supply follows. */
  public void setBalance(String account, String balance) {
    setBalance(BootSequence.TOKEN.toString(), account, balance);
  }

  /** The same in another contract that has the tables of {@code eosio.token}. */
  public void setBalance(String contract, String account, String balance) {
    setUp(() -> new SetupRequest.SetBalance(Name.of(contract), Name.of(account), balance));
  }

  /** As {@link #deploy}, but no system contract is asked, and the account needs no free RAM. */
  public void setCode(String account, Path contract) {
    Contract built = contractAt(contract, account);
    asTestMistake(() -> memory.dev().replace(Name.of(account), built));
  }

  /** Gives {@code owner} and {@code active} this public key in place of all that they have. */
  public void setKey(String account, String publicKey) {
    setUp(() -> new SetupRequest.SetKey(Name.of(account), Name.EMPTY, publicKey));
  }

  private static Contract contractAt(Path path, String account) {
    return asTestMistake(
        () ->
            Contract.read(
                Files.isDirectory(path) ? Contract.moduleIn(path, Name.of(account)) : path));
  }

  private void setUp(Supplier<SetupRequest> request) {
    var _ =
        asTestMistake(
            () -> {
              memory.dev().setUp(request.get());
              return memory;
            });
  }

  private static String numberOf(String scope) {
    return Long.toUnsignedString(scopeOf(scope).bits());
  }

  /** The number of the last block. */
  public long blockNumber() {
    return memory.dev().head().blockNum();
  }

  /** The time of the last block. The next transaction runs half a second later. */
  public Instant time() {
    return memory.dev().time();
  }

  /** Makes one empty block, this much later than the last. */
  public void advanceTime(Duration span) {
    memory.dev().advanceTo(time().plus(span));
  }

  /** Makes up to 10,000 empty blocks. */
  public void produceBlocks(int count) {
    memory.dev().produce(count);
  }

  /** Counts all that contracts do from now on. They run more slowly meanwhile. */
  public void startProfile() {
    memory.inspector().startProfile();
  }

  /**
   * Ends the counting. What failed or was reverted counts too.
   *
   * @throws IllegalStateException unless {@link #startProfile} came before
   */
  public Profile stopProfile() {
    return new Profile(
        memory
            .inspector()
            .stopProfile()
            .orElseThrow(() -> new IllegalStateException("Call startProfile first")));
  }

  /** Saves the state, which copies nothing, and returns an id for {@link #revert}. */
  public long save() {
    return memory.save();
  }

  /**
   * Returns to a saved state, with its block number and its time. It can be returned to again; the
   * states that were saved after it are forgotten.
   */
  public void revert(long saved) {
    memory.revert(saved);
  }

  @Override
  public void close() {
    memory.close();
  }

  private Chain chain() {
    return memory.dev().chain();
  }

  private Receipt run(List<Action> actions) {
    try {
      return receiptOf(memory.dev().push(actions));
    } catch (ChainException refusal) {
      throw new TransactionFailedException(refusal, "");
    }
  }

  private Receipt receiptOf(TransactionResult result) {
    TransactionTrace trace = requireNonNull(result.trace());
    if (result.error() != null) {
      ActionTree.explain(result, chain(), abis);
      throw new TransactionFailedException(result.error(), Receipt.consoleOf(trace));
    }
    Inspection inspection = memory.inspector().inspectionOf(trace, chain());
    try (ChainReader reader = chain().read()) {
      return new Receipt(inspection, abis.in(reader.state()));
    }
  }

  private List<Action> actionsOf(Call... calls) {
    return asTestMistake(
        () -> {
          try (ChainReader reader = chain().read()) {
            return Stream.of(calls)
                .map(call -> call.toAction(contract -> abiOf(reader, contract)))
                .toList();
          }
        });
  }

  private Abi abiOf(ChainReader reader, Name contract) {
    return required(
        abis.in(reader.state()).abiOf(contract),
        contract + " has no ABI; deploy its contract first");
  }

  private static Name scopeOf(String text) {
    if (text.matches("[A-Z]{1,7}")) {
      return new Name(SymbolCode.of(text).bits());
    }
    return text.matches("[0-9]*[06-9][0-9]*")
        ? new Name(Long.parseUnsignedLong(text))
        : Name.of(text);
  }

  static <T> T required(@Nullable T value, String mistake) {
    if (value == null) {
      throw new IllegalArgumentException(mistake);
    }
    return value;
  }

  @CanIgnoreReturnValue
  private static <T> T asTestMistake(Supplier<T> work) {
    try {
      return work.get();
    } catch (ChainException | StorageException mistake) {
      throw new IllegalArgumentException(mistake.getMessage(), mistake);
    }
  }
}
