from omega_dsl.ui.cli import main

raise SystemExit(main())
