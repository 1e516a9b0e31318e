/** The pcap and pcapng formats, and the layers that stand between a captured frame and its IP packets. */
package dev.lowtide.capture.file;
