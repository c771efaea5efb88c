package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.client.ChainClient;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.DeleteAuth;
import dev.nyala.protocol.action.LinkAuth;
import dev.nyala.protocol.action.UnlinkAuth;
import dev.nyala.protocol.action.UpdateAuth;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code set account permission} and {@code set action permission}. */
final class PermissionCommands {
  private static final int MAX_WEIGHT = 0xffff;

  private final Sender sender;
  private final Arguments in;
  private final Name account;
  private final Name permission;

  private PermissionCommands(Sender sender) {
    this.sender = sender;
    in = sender.arguments();
    account = in.name("account");
    permission = in.name("permission");
  }

  static List<Command> ofAccount() {
    return List.of(
        Sender.command(
                "permission",
                "Make, change or delete a permission",
                sender -> new PermissionCommands(sender).set())
            .required("account", "The account")
            .required("permission", "The permission")
            .optional(
                "authority",
                "A public key, JSON, a file, or NULL to delete; with --add-code, a contract")
            .optional("parent", "The permission above it (its present one, or active)")
            .flag("--add-code", "Let the account's contract, or the one named, act with it")
            .flag("--remove-code", "Undo --add-code"));
  }

  static List<Command> ofAction() {
    return List.of(
        Sender.command(
                "permission",
                "Link an action to a permission, or unlink it",
                PermissionCommands::link)
            .required("account", "The account")
            .required("code", "The contract")
            .required("action", "The action, or ALL")
            .required("requirement", "The permission that is enough for it, or NULL to unlink"));
  }

  private static void link(Sender sender) {
    Arguments in = sender.arguments();
    Name account = in.name("account");
    Name action = in.text("action").equals("ALL") ? Name.EMPTY : in.name("action");
    sender.send(
        sender.action(
            account,
            in.text("requirement").equals("NULL")
                ? new UnlinkAuth(account, in.name("code"), action)
                : new LinkAuth(account, in.name("code"), action, in.name("requirement"))));
  }

  private void set() {
    if (in.flag("--add-code") && in.flag("--remove-code")) {
      throw new CommandException("ERROR: Give --add-code or --remove-code, not both");
    } else if (in.flag("--add-code")) {
      addCode();
    } else if (in.flag("--remove-code")) {
      removeCode();
    } else if (in.text("authority").equalsIgnoreCase("null")) {
      delete();
    } else {
      update(
          KeyArguments.authority(
              in.find("authority")
                  .orElseThrow(
                      () ->
                          new CommandException(
                              "ERROR: Give an authority, --add-code or --remove-code"))));
    }
  }

  /** The contract gets the weight to act alone. */
  private void addCode() {
    Authority present =
        present()
            .map(ChainClient.Permission::authority)
            .orElse(new Authority(1, List.of(), List.of(), List.of()));
    if (present.accounts().stream()
        .anyMatch(
            each -> each.permission().equals(code()) && each.weight() >= present.threshold())) {
      decline("The permission '" + permission + "' already contains '" + code() + "'");
    } else if (present.threshold() > MAX_WEIGHT) {
      decline("The threshold is above the largest weight, so " + code() + " cannot reach it alone");
    } else {
      update(
          withCode(
              present, Stream.of(new PermissionLevelWeight(code(), (int) present.threshold()))));
    }
  }

  private void removeCode() {
    Optional<Authority> present = present().map(ChainClient.Permission::authority);
    Optional<Authority> changed = present.map(authority -> withCode(authority, Stream.empty()));
    if (changed.isEmpty()) {
      decline("The permission '" + permission + "' does not exist");
    } else if (changed.equals(present)) {
      decline("'" + code() + "' does not exist in '" + permission + "' permission authority");
    } else if (changed.get().keys().isEmpty()
        && changed.get().accounts().isEmpty()
        && changed.get().waits().isEmpty()) {
      delete();
    } else {
      update(changed.get());
    }
  }

  /** The exit status stays 0, as with Spring's cleos, so that a set-up script can be run again. */
  private void decline(String reason) {
    sender.session().terminal().remark("ERROR: " + reason);
  }

  private Authority withCode(Authority authority, Stream<PermissionLevelWeight> entry) {
    List<PermissionLevelWeight> accounts =
        Stream.concat(
                authority.accounts().stream().filter(each -> !each.permission().equals(code())),
                entry)
            .sorted(Comparator.comparing(PermissionLevelWeight::permission))
            .toList();
    return new Authority(authority.threshold(), authority.keys(), accounts, authority.waits());
  }

  private PermissionLevel code() {
    return new PermissionLevel(
        in.find("authority").map(Name::of).orElse(account), SystemNames.CODE_PERMISSION);
  }

  private void update(Authority authority) {
    Name parent = in.find("parent").map(Name::of).orElseGet(this::usualParent);
    sender.send(sender.action(account, new UpdateAuth(account, permission, parent, authority)));
  }

  private Name usualParent() {
    return permission.equals(SystemNames.OWNER)
        ? Name.EMPTY
        : present().map(ChainClient.Permission::parent).orElse(SystemNames.ACTIVE);
  }

  private void delete() {
    sender.send(sender.action(account, new DeleteAuth(account, permission)));
  }

  private Optional<ChainClient.Permission> present() {
    return sender.session().chain().permissions(account).stream()
        .filter(each -> each.name().equals(permission))
        .findFirst();
  }
}
