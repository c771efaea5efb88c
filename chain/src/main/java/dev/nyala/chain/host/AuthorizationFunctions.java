package dev.nyala.chain.host;

import dev.nyala.chain.authorization.Credentials;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Transaction;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Accounts, and the authority that an action has or could have. */
public final class AuthorizationFunctions {
  private AuthorizationFunctions() {}

  @HostFunction(name = "require_auth")
  public static void requireAuth(ActionContext context, Name account) {
    context.requireAuthorization(account);
  }

  @HostFunction(name = "require_auth2")
  public static void requirePermission(ActionContext context, Name account, Name permission) {
    context.requireAuthorization(account, permission);
  }

  @HostFunction(name = "has_auth")
  public static boolean hasAuth(ActionContext context, Name account) {
    return context.hasAuthorization(account);
  }

  @HostFunction(name = "is_account")
  public static boolean isAccount(ActionContext context, Name account) {
    return context.isAccount(account);
  }

  /**
   * There is only version 0 of the result, which is also the answer to a request for a later one.
   */
  @HostFunction(name = "get_code_hash", feature = Feature.GET_CODE_HASH)
  public static int getCodeHash(
      ActionContext context, Name account, int version, MemorySpan result) {
    AccountMetadataRow row =
        Objects.requireNonNullElse(
            AccountMetadataRow.find(context.state(), account),
            AccountMetadataRow.ofNewAccount(account));
    var out =
        new ByteWriter()
            .writeVarUint32(0)
            .writeUint64(row.codeSequence())
            .writeDigest(row.codeHash());
    return result.putIfFits(out.writeUint8(row.vmType()).writeUint8(row.vmVersion()).toArray());
  }

  @HostFunction(name = "check_transaction_authorization")
  public static boolean checkTransaction(
      ActionContext context, MemorySpan packed, MemorySpan keys, MemorySpan permissions) {
    Transaction transaction = packed.unpack(Transaction::read);
    Credentials credentials =
        credentials(keys, permissions, TimeUnit.SECONDS.toMicros(transaction.delaySec()));
    return passes(() -> context.authorizer().checkActions(transaction.actions(), credentials));
  }

  @HostFunction(name = "check_permission_authorization")
  public static boolean checkPermission(
      ActionContext context,
      Name account,
      Name permission,
      MemorySpan keys,
      MemorySpan permissions,
      long delayMicros) {
    if (delayMicros < 0) {
      throw ErrorCode.ACTION_VALIDATE.because("a delay must be below 2^63 microseconds");
    }
    Credentials credentials = credentials(keys, permissions, delayMicros);
    return passes(
        () ->
            context
                .authorizer()
                .checkPermission(new PermissionLevel(account, permission), credentials));
  }

  @HostFunction(name = "get_permission_last_used")
  public static long permissionLastUsed(ActionContext context, Name account, Name permission) {
    return Permissions.lastUsed(
            context.state(), Permissions.require(context.state(), account, permission))
        .micros();
  }

  @HostFunction(name = "get_account_creation_time")
  public static long accountCreationTime(ActionContext context, Name account) {
    AccountRow row = AccountRow.find(context.state(), account);
    if (row == null) {
      throw ErrorCode.ACTION_VALIDATE.because("account '" + account + "' does not exist");
    }
    return row.creationDate().toTimePoint().micros();
  }

  private static Credentials credentials(
      MemorySpan keys, MemorySpan permissions, long delayMicros) {
    return new Credentials(
        readSet(keys, PublicKey::read), readSet(permissions, PermissionLevel::read), delayMicros);
  }

  private static <T extends Comparable<T>> Set<T> readSet(
      MemorySpan packed, Function<ByteReader, T> element) {
    return packed.length() == 0
        ? Set.of()
        : packed.unpack(in -> new TreeSet<>(in.readList(element)));
  }

  /** Any other refusal, such as that of a permission which does not exist, fails the action. */
  private static boolean passes(Runnable check) {
    try {
      check.run();
      return true;
    } catch (ChainException refusal) {
      if (refusal.isKindOf(ErrorCode.AUTHORIZATION)) {
        return false;
      }
      throw refusal;
    }
  }
}
