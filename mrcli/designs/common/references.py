"""The full reference for each work that a methods paragraph can cite."""

REFERENCES = {
    "Bailey 1951": "Bailey NTJ (1951). On estimating the size of mobile populations from recapture "
    "data. Biometrika 38: 293-306.",
    "Buckland et al. 1997": "Buckland ST, Burnham KP, Augustin NH (1997). Model selection: an "
    "integral part of inference. Biometrics 53: 603-618.",
    "Burnham and Overton 1978": "Burnham KP, Overton WS (1978). Estimation of the size of a closed "
    "population when capture probabilities vary among animals. Biometrika 65: 625-633.",
    "Carle and Strub 1978": "Carle FL, Strub MR (1978). A new method for estimating population "
    "size from removal data. Biometrics 34: 621-630.",
    "Chao 1987": "Chao A (1987). Estimating the population size for capture-recapture data with "
    "unequal catchability. Biometrics 43: 783-791.",
    "Chao, Lee and Jeng 1992": "Chao A, Lee SM, Jeng SL (1992). Estimating population size for "
    "capture-recapture data when capture probabilities vary by time and individual animal. "
    "Biometrics 48: 201-216.",
    "Chapman 1951": "Chapman DG (1951). Some properties of the hypergeometric distribution with "
    "applications to zoological sample censuses. University of California Publications in "
    "Statistics 1: 131-160.",
    "Chapman 1952": "Chapman DG (1952). Inverse, multiple and sequential sample censuses. "
    "Biometrics 8: 286-306.",
    "Dettloff 2023": "Dettloff K (2023). Assessment of bias and precision among simple closed "
    "population mark-recapture estimators. Fisheries Research 265: 106756.",
    "Fienberg 1972": "Fienberg SE (1972). The multiple recapture census for closed populations and "
    "incomplete 2^k contingency tables. Biometrika 59: 591-603.",
    "Grimm et al. 2014": "Grimm A, Gruber B, Henle K (2014). Reliability of different "
    "mark-recapture methods for population size estimation tested against reference population "
    "sizes constructed from field data. PLoS ONE 9: e98840.",
    "Huggins 1989": "Huggins RM (1989). On the statistical analysis of capture experiments. "
    "Biometrika 76: 133-140.",
    "Lincoln 1930": "Lincoln FC (1930). Calculating waterfowl abundance on the basis of banding "
    "returns. US Department of Agriculture Circular 118: 1-4.",
    "Link 2003": "Link WA (2003). Nonidentifiability of population size from capture-recapture "
    "data with heterogeneous detection probabilities. Biometrics 59: 1123-1130.",
    "Otis et al. 1978": "Otis DL, Burnham KP, White GC, Anderson DR (1978). Statistical inference "
    "from capture data on closed animal populations. Wildlife Monographs 62: 1-135.",
    "Qin 2024": "Qin M (2024). An exploration of Schnabel (1938)'s capture-recapture estimators. "
    "Unpublished course report.",
    "Ricker 1975": "Ricker WE (1975). Computation and interpretation of biological statistics of "
    "fish populations. Bulletin of the Fisheries Research Board of Canada 191: 1-382.",
    "Robson and Regier 1964": "Robson DS, Regier HA (1964). Sample size in Petersen mark-recapture "
    "experiments. Transactions of the American Fisheries Society 93: 215-226.",
    "Sadinle 2009": "Sadinle M (2009). Transformed logit confidence intervals for small "
    "populations in single capture-recapture estimation. Communications in Statistics - "
    "Simulation and Computation 38: 1909-1924.",
    "Sangnawakij et al.": "Sangnawakij P, Lerdsuwansri R, Pijitrattana P, Schlattmann P, Maruotti "
    "A, Böhning D. Two-way capture-recapture methods with emphasis on the bootstrap. Manuscript "
    "for Statistical Methods & Applications.",
    "Schnabel 1938": "Schnabel ZE (1938). The estimation of the total fish population of a lake. "
    "American Mathematical Monthly 45: 348-352.",
    "Schumacher and Eschmeyer 1943": "Schumacher FX, Eschmeyer RW (1943). The estimation of fish "
    "populations in lakes or ponds. Journal of the Tennessee Academy of Science 18: 228-249.",
    "Seber 2002": "Seber GAF (2002). The Estimation of Animal Abundance and Related Parameters. "
    "Blackburn Press, New Jersey.",
    "Stanley and Burnham 1999": "Stanley TR, Burnham KP (1999). A closure test for time-specific "
    "capture-recapture data. Environmental and Ecological Statistics 6: 197-209.",
    "Tyers 2021": "Tyers M (2021). recapr: two event mark-recapture experiment. R package version "
    "0.4.4.",
    "Webster and Kemp 2013": "Webster AJ, Kemp R (2013). Estimating omissions from searches. "
    "American Statistician 67: 82-89.",
    "Zippin 1956": "Zippin C (1956). An evaluation of the removal method of estimating animal "
    "populations. Biometrics 12: 163-189.",
}
