from acknowledgement_centre.cli import main

main()
