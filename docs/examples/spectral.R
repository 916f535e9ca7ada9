# Spectral clustering of the event counts, as a command of a netpp study.
# It needs only base R. Its matrices are dense, so it suits up to a few
# thousand nodes.

folder <- tail(commandArgs(trailingOnly = TRUE), 1)

# problem.json is one flat object, so a pattern can read its whole numbers.
problem <- readLines(file.path(folder, "problem.json"))
setting <- function(key) {
  found <- regmatches(problem, regexec(sprintf('"%s":([0-9]+)', key), problem))
  if (length(found[[1]]) == 0) stop("the study must give ", key)
  as.integer(found[[1]][2])
}
n <- setting("nodes")
k <- setting("K")
set.seed(setting("seed"))

events <- read.csv(file.path(folder, "events.csv"))
began <- proc.time()[["elapsed"]]
nodes <- seq_len(n) - 1L # netpp numbers nodes from 0
counts <- table(factor(events$sender, nodes), factor(events$receiver, nodes))
weights <- log1p(unclass(counts + t(counts)))

# Regularised spectral clustering (Qin and Rohe 2013): k-means on the leading
# eigenvectors of D^(-1/2) W D^(-1/2), with the mean degree added to D and each
# node's row scaled to length 1.
degree <- rowSums(weights) + mean(rowSums(weights))
normalised <- weights / sqrt(outer(degree, degree))
vectors <- eigen(normalised, symmetric = TRUE)$vectors[, 1:k, drop = FALSE]
rows <- vectors / pmax(sqrt(rowSums(vectors^2)), 1e-12)
community <- kmeans(rows, k, iter.max = 100, nstart = 20)$cluster
seconds <- proc.time()[["elapsed"]] - began

labels <- data.frame(node = nodes, community = community)
write.csv(labels, file.path(folder, "labels.csv"), row.names = FALSE)
timing <- sprintf('{"fit_seconds": %g}', seconds)
writeLines(timing, file.path(folder, "parameters.json"))
