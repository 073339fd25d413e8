from fuzzytour.cli.main import main

main()
