/**
 * Runs a transaction's actions, their notifications and their inline actions. Start at {@link
 * dev.nyala.chain.execution.action.ActionDispatcher}. A contract or a native action sees the chain
 * through {@link dev.nyala.chain.execution.action.ActionContext}.
 */
@NullMarked
package dev.nyala.chain.execution.action;

import org.jspecify.annotations.NullMarked;
