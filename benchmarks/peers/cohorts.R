# The benchmark's life cycle in MGDrivE's stochastic mode. Prints its seconds and mean adults.
# Arguments: days, adults per site, a file of moves (from, to, chance), and a folder to write in.

suppressMessages(library(MGDrivE))
given <- commandArgs(trailingOnly = TRUE)
days <- as.integer(given[1])
links <- as.matrix(read.csv(given[3], header = FALSE))
sites <- max(links[, 1])
moves <- matrix(0, sites, sites)
moves[links[, 1:2, drop = FALSE]] <- links[, 3]

set.seed(1)
setupMGDrivE(stochasticityON = TRUE, verbose = FALSE)
marker <- cubeMendelian(gtype = c("AA", "Aa", "aa"))
shares <- c(AA = 0.25, Aa = 0.5, aa = 0.25)
life <- parameterizeMGDrivE(
  nPatch = sites, simTime = days + 1, tEgg = 5, tLarva = 6, tPupa = 4, beta = 20, muAd = 0.09,
  popGrowth = 1.175, AdPopEQ = rep(as.numeric(given[2]), sites), inheritanceCube = marker,
  LarPopRatio = shares, AdPopRatio_F = shares, AdPopRatio_M = shares
)
nothing <- list(maleReleases = NULL, femaleReleases = NULL, eggReleases = NULL, matedFemaleReleases = NULL)
network <- Network$new(
  params = life, driveCube = marker, patchReleases = rep(list(nothing), sites),
  migrationMale = moves, migrationFemale = moves,
  migrationBatch = basicBatchMigration(batchProbs = 0, numPatches = sites),
  directory = given[4], verbose = FALSE
)
seconds <- system.time(network$oneRun(verbose = FALSE))[["elapsed"]]

adults <- 0
for (file in list.files(given[4], "^[MF]_", full.names = TRUE)) {
  counts <- read.csv(file)
  adults <- adults + sum(counts[counts$Time > 1, -(1:2)])
}
cat("report", seconds, adults / days, "\n")
