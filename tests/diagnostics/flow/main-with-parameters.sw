Main(argc, argv) {}
