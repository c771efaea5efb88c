/**
 * Turns {@link dev.nyala.config.Settings} into what each part of the node is handed, and refuses
 * options that contradict each other. Start at {@link dev.nyala.node.setup.NodeSetup}.
 */
@NullMarked
package dev.nyala.node.setup;

import org.jspecify.annotations.NullMarked;
