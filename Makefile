# `make demo` and `make test` install whatever they need. `make help` lists the rest.

ifneq ($(wildcard ../shared/.),)
export METASTABLE_SHARED ?= $(abspath ../shared)
endif

JOBS ?= 2
BENCH ?= $(basename $(notdir $(wildcard inst/bench/*.R)))
VALIDATE ?= $(basename $(notdir $(wildcard inst/validation/*.R)))
FUZZ ?= $(basename $(notdir $(wildcard tools/fuzz/*.cpp)))
FUZZ_SECONDS ?= 600
# The commit beside which `release.R` times the package: version 0.1.1.
RELEASE ?= f5299fa
export METASTABLE_RELEASE_LIBRARY ?= $(abspath build/library-$(RELEASE))

.PHONY: help install demo test bench validate sanitize fuzz portable docs site clean

help: ## List the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

install: ## Install the package and what it needs
	bash tools/setup.sh run
	MAKEFLAGS=-j$(JOBS) R CMD INSTALL --preclean --clean --strip .

demo: install ## Run a scaling study, or with NET=file find the peaks of that network
	Rscript inst/examples/demo.R build/demo $(if $(NET),"$(NET)")

test: ## Run all that CI does: R CMD check with the tests, the compiler's warnings, the linters
	bash tools/setup.sh test
	JOBS=$(JOBS) bash tools/test.sh

bench: install ## Time the package beside its yardsticks; BENCH=baseline picks one script
	bash tools/setup.sh bench
	$(if $(filter release,$(BENCH)),JOBS=$(JOBS) bash tools/install-commit.sh $(RELEASE) $(METASTABLE_RELEASE_LIBRARY))
	for name in $(BENCH); do Rscript inst/bench/$$name.R || exit 1; done

validate: install ## Run the long statistical checks; VALIDATE=simulation picks one script
	for name in $(VALIDATE); do Rscript inst/validation/$$name.R || exit 1; done

sanitize: ## Run the tests under AddressSanitizer and UBSan, and the threads under ThreadSanitizer
	bash tools/setup.sh test
	JOBS=$(JOBS) bash tools/sanitize.sh

fuzz: install ## Fuzz the C++ readers for FUZZ_SECONDS=600 each; FUZZ=scanners picks one target
	bash tools/setup.sh fuzz
	for name in $(FUZZ); do bash tools/fuzz.sh $$name $(FUZZ_SECONDS) || exit 1; done

portable: ## Check that the C++ compiles with clang, and with MinGW for Windows
	bash tools/setup.sh portable
	JOBS=$(JOBS) bash tools/lint-cpp.sh portable

docs: ## Regenerate the bindings, NAMESPACE and man/
	bash tools/setup.sh docs
	Rscript -e 'Rcpp::compileAttributes()' -e 'roxygen2::roxygenise()'

site: ## Build the pkgdown site in build/site
	bash tools/setup.sh site
	MAKEFLAGS=-j$(JOBS) Rscript -e 'options(pkgdown.internet = FALSE)' -e 'pkgdown::build_site(preview = FALSE)'

clean: ## Remove all that was built
	rm -rf build src/*.o src/*.so
