package dev.nyala.cleos;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.Secrets;
import java.net.ConnectException;

/** Says why a command failed, and what to do about it. */
record ErrorReport(Terminal terminal, Arguments global) {
  void print(RuntimeException failure) {
    String text =
        switch (failure) {
          case CommandException _ -> String.valueOf(failure.getMessage());
          case ConnectionException unanswered -> describe(unanswered);
          case ApiException refusal ->
              describe(refusal.code(), refusal.summary(), refusal.details());
          case ChainException error ->
              describe(error.errorCode().code(), titleOf(error.errorCode()), error.detail());
          default -> "Failed with error: " + failure;
        };
    terminal.remark(Secrets.hiddenIn(Terminal.harmless(text)));
  }

  private String describe(ConnectionException failure) {
    boolean isWallet =
        failure.route().startsWith("/v1/wallet/") || failure.route().startsWith("/v1/keosd/");
    String server = isWallet ? "keosd" : "nodeos";
    return "Failed http request to %s at %s; is %s running?\n  Error: %s\n%s"
        .formatted(
            server,
            failure.url(),
            server,
            failure.reason(),
            isWallet
                ? "Start `nyala keosd`, or give its address with --wallet-url."
                : remedyForNode(failure));
  }

  private String remedyForNode(ConnectionException failure) {
    if (failure.route().matches("/v1/chain/(send|push)_transaction.*")
        && !(failure.getCause() instanceof ConnectException)) {
      return "The node may have taken the transaction. Check that before you send it again.";
    }
    return global.has("--url")
        ? "Check --url."
        : "Start a node, as with `nyala dev`, or give its address with -u.";
  }

  private static String describe(long code, String summary, String details) {
    if (code < ErrorCode.CHAIN.code()) {
      return "Failed with error: " + summary + " (" + code + ")\n" + details;
    }
    String remedy =
        ErrorCode.withCode(code)
            .map(ErrorReport::remedy)
            .filter(advice -> !advice.equals(summary))
            .map(advice -> advice + "\n")
            .orElse("");
    return "Error " + code + ": " + summary + "\n" + remedy + "Error Details:\n" + details;
  }

  private static String titleOf(ErrorCode error) {
    return error.wireName().replace("_exception", "").replace('_', ' ');
  }

  /**
   * The chain's advice speaks of requests; where a command or a flag is the remedy, this names it.
   */
  private static String remedy(ErrorCode error) {
    return switch (error) {
      case WALLET_LOCKED -> "Unlock it with `cleos wallet unlock`.";
      case WALLET_NOT_AVAILABLE ->
          "Unlock a wallet with `cleos wallet unlock`, or make one with `cleos wallet create`.";
      case WALLET_NONEXISTENT ->
          "Check the name, and unlock the wallet with `cleos wallet unlock -n NAME`.";
      case WALLET_EXIST -> "Unlock it with `cleos wallet unlock`, or choose another name with -n.";
      case WALLET_INVALID_PASSWORD -> "Give the password that `cleos wallet create` printed.";
      case WALLET_UNLOCKED, KEY_EXIST -> "Nothing needs to be done.";
      case KEY_NONEXISTENT -> "`cleos wallet keys` lists the keys.";
      case WALLET_MISSING_PUB_KEY, UNSATISFIED_AUTHORIZATION ->
          "Unlock the wallet that has the key, or add the key with `cleos wallet import`.";
      case MISSING_AUTH, TX_NO_AUTHS -> "Name the account that acts with -p ACCOUNT@PERMISSION.";
      case TX_DUPLICATE -> "The chain has this transaction already. To repeat it, add -f.";
      case EXPIRED_TX, TX_EXP_TOO_FAR -> "Set the seconds until it expires with -x.";
      case MISSING_CHAIN_API_PLUGIN ->
          "Check --url, and that the node has --plugin eosio::chain_api_plugin.";
      case MISSING_NET_API_PLUGIN -> "Start the node with --plugin eosio::net_api_plugin.";
      case MISSING_HISTORY_API_PLUGIN ->
          "Ask a Nyala node that has --plugin eosio::history_api_plugin.";
      case MISSING_WALLET_API_PLUGIN -> "Check that --wallet-url is the address of a keosd.";
      case ACCOUNT_QUERY -> "Check that the account exists, with `cleos get account NAME`.";
      case ABI_NOT_FOUND -> "Check the contract's name, set its ABI, or give one with --abi-file.";
      case PACK, ACTION_NOT_FOUND -> "Compare the action with the ABI that `cleos get abi` prints.";
      case WASM_FILE_NOT_FOUND, ABI_FILE_NOT_FOUND ->
          "Check the path. Unless you name the files, they are named after their folder.";
      default -> error.advice();
    };
  }
}
